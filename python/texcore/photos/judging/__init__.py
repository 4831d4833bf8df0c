"""Judging a finished tile as it will be seen, repeated, and mending what can be mended."""
