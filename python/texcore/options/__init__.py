"""Every option's name, range, default and help, each written once.

The checks, the command line's flags, the studio's controls and the commands that the studio shows
all follow from these declarations. `kinds.py` explains them.
"""
