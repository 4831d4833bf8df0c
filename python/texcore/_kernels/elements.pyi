from texcore.runtime.types import Array

STRAIGHT_STEP: int

def convolve(
    padded: Array, weights: Array, bias: Array, stride: int, rectifies: bool, threads: int
) -> Array: ...
def spread_labels(labels: Array, wraps: tuple[bool, bool]) -> Array: ...
def watershed(depths: Array, wraps: tuple[bool, bool], neck: float, least_depth: int) -> Array: ...
def measure(
    labels: Array, count: int, wraps: tuple[bool, bool]
) -> tuple[Array, Array, Array, Array]: ...
def commonest_keys(labels: Array, keys: Array, count: int) -> tuple[Array, Array]: ...
def cheapest_filling(
    drawn: Array,
    jitter: Array,
    *,
    steps: Array,
    prices: Array,
    tones: Array,
    course_tones: Array,
    joint_costs: Array,
    start: float,
    extent: float,
    gap: float,
    most_slack: float,
    tone_cost: float,
) -> tuple[Array, float] | None: ...
def paste(
    starts: Array,
    offsets: Array,
    placements: Array,
    first: int,
    is_kept: Array | None,
    wraps: tuple[bool, bool],
    patches: Array,
) -> None: ...
