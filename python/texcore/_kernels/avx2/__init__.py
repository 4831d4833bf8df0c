"""The kernels' second build, on Windows. Never import from here: the parent package chooses."""
