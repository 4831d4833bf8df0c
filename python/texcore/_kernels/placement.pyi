from texcore.imaging.pixels import Array, Shape

class Canvas:
    source: Array
    state: Array
    def __init__(self, source: Array, state: Array, wraps: bool) -> None: ...

class Selector:
    def __init__(
        self,
        fftw: dict[str, int],
        atlas: Array,
        allowed: Array,
        patch: Shape,
        tolerance: float,
        threads: int,
    ) -> None: ...
    def select(self, canvas: Canvas, places: Array, seeds: Array) -> Array: ...

class Stitcher:
    def __init__(self, atlas: Array, patch: Shape, cut: int, threads: int) -> None: ...
    def stitch(self, canvas: Canvas, places: Array, chosen: Array) -> None: ...
