from texcore.runtime.types import Array

def blur(
    planes: Array, down: float, across: float, above: int, beside: int, out: Array
) -> None: ...
def stretch(planes: Array, down: float, across: float, border: int, out: Array) -> None: ...
def label_regions(mask: Array, out: Array) -> int: ...
def chessboard_distances(mask: Array, out: Array) -> None: ...
def paeth_filter(lines: Array, pixel_bytes: int, out: Array) -> None: ...
def repack_rgb(pixels: Array, out: Array) -> None: ...
def shrink(image: Array, factor: int, out: Array, threads: int) -> None: ...
def warp(
    image: Array,
    step: int,
    sources: Array,
    tones: Array | None,
    turns: Array | None,
    width: float,
    wraps: bool,
    encoding: tuple[float, float, float, float],
    out: Array,
    threads: int,
) -> None: ...
def enlarge(
    image: Array,
    shifts: Array,
    changes: Array | None,
    tileable: tuple[bool, bool],
    encoding: tuple[float, float, float, float],
    out: Array,
    threads: int,
) -> None: ...
