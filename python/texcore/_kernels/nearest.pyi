from texcore.imaging.pixels import Array

LANES: int

def match_exactly(
    exemplar: Array,
    image: Array,
    tiles: Array,
    first: int,
    last: int,
    patch: int,
    corners: Array,
    distances: Array,
    threads: int,
) -> None: ...
def match_roughly(
    exemplar: Array,
    image: Array,
    tiles: Array,
    backward: bool,
    seed: int,
    patch: int,
    corners: Array,
    distances: Array,
    threads: int,
) -> None: ...
