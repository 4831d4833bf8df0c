from texcore.imaging.pixels import Array, Shape
from texcore.patches.board import Board
from texcore.patches.search_space import SearchSpace

class Selector:
    def __init__(
        self,
        fftw: dict[str, int],
        atlas: Array,
        allowed: Array,
        patch: Shape,
        space: SearchSpace,
        choice: dict[str, float],
        threads: int,
    ) -> None: ...
    def select(
        self, canvas: Board, places: Array, seeds: Array, penalties: Array, factors: Array
    ) -> Array: ...

class Stitcher:
    def __init__(self, atlas: Array, patch: Shape, cut: int, threads: int) -> None: ...
    def stitch(self, canvas: Board, places: Array, chosen: Array) -> None: ...

def seam_costs(atlas: Array, canvas: Board, cell: int, threads: int) -> Array: ...
