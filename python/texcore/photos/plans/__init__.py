"""The ways in which a tile is fitted to a surface and closed. `choice.py` picks one."""
