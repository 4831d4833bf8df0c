from texcore._kernels.protocols import SearchSpace, SourceMap
from texcore.runtime.types import Array, Shape

EMPTY: int
PROVISIONAL: int
PLACED: int
FIXED: int
STRAIGHT_CUT: int
PATH_CUT: int
GRAPH_CUT: int

class Selector:
    def __init__(
        self,
        fftw: dict[str, int],
        atlas: Array,
        allowed: Array,
        patch: Shape,
        space: SearchSpace,
        params: dict[str, object],
        threads: int,
    ) -> None: ...
    def select(
        self, output: SourceMap, places: Array, seeds: Array, penalties: Array, factors: Array
    ) -> Array: ...

class Stitcher:
    def __init__(
        self, atlas: Array, objects: dict[str, float], patch: Shape, cut: int, threads: int
    ) -> None: ...
    def stitch(self, output: SourceMap, places: Array, chosen: Array) -> None: ...

def seam_costs(
    atlas: Array, objects: dict[str, float], output: SourceMap, cell: int, threads: int
) -> Array: ...
