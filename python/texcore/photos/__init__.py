"""From a photo to a tile. `pipeline.py` has the steps."""
