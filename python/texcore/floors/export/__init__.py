"""The files that a floor adds to those of its material."""
