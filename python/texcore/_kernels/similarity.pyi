from texcore.imaging.pixels import Array

LANES: int

def similarities(field: Array, cells: Array, reach: float, threads: int) -> Array: ...
