from texcore._kernels.protocols import Costs, PatchField
from texcore.runtime.types import Array

LANES: int
FIELD_PATCH: int
FIELD_BAND: int

def exhaustive_nnf(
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
def patchmatch(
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
def improve_field(
    field: PatchField,
    costs: Costs,
    first: int,
    last: int,
    backward: bool,
    seed: int,
    improved: Array,
    errors: Array,
    threads: int,
) -> None: ...
def vote_colours(
    field: PatchField, exemplar: Array, window: Array, out: Array, threads: int
) -> None: ...
def vote_sources(field: PatchField, window: Array, out: Array, threads: int) -> None: ...
