"""The compiled kernels. They trust their arguments: the methods check them first."""
