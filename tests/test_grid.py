"""Batches of patches, against placing them one by one."""

from itertools import product

import numpy as np
import pytest

from texcore.patches.grid import PatchGrid, in_batches


def footprint(place, patch, canvas, wraps, ring=0):
    lines = (np.arange(a - ring, a + side + ring) for a, side in zip(place, patch, strict=True))
    rows, cols = (
        line % side if wraps else line.clip(0, side - 1)
        for line, side in zip(lines, canvas, strict=True)
    )
    return np.ix_(rows, cols)


def painted(batches, patch, canvas, wraps):
    """Each patch paints a hash of all that it saw, its ring included, when its batch began."""
    board = np.zeros(canvas, np.int64)
    for batch in batches:
        places = [tuple(map(int, place)) for place in batch]
        seen = [board[footprint(place, patch, canvas, wraps, 1)].tobytes() for place in places]
        for place, view in zip(places, seen, strict=True):
            board[footprint(place, patch, canvas, wraps)] = hash((place, view)) | 1
    return board


@pytest.mark.parametrize("wraps", [False, True])
@pytest.mark.parametrize("sizes", [(1, 0), (2, 1), (3, 1), (4, 0), (4, 2), (7, 3), (8, 2)], ids=str)
def test_wavefronts_cover_the_canvas_as_a_scan_does(sizes, wraps):
    for shape in [(1, 1), (2, 17), (16, 16), (13, 23), (25, 5)]:
        grid = PatchGrid.covering(shape, *sizes, wraps)
        scan = list(product(grid.rows, grid.cols))
        if wraps:  # the last column, and then the last row, close the ring
            scan.sort(key=lambda at: 2 if at[0] == grid.rows[-1] else int(at[1] == grid.cols[-1]))
        expected = painted([[place] for place in scan], grid.patch, grid.canvas, wraps)
        assert expected[: shape[0], : shape[1]].all()
        assert np.array_equal(painted(grid.wavefronts(), grid.patch, grid.canvas, wraps), expected)


@pytest.mark.parametrize("wraps", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_batches_of_any_places_equal_their_order(seed, wraps):
    rng = np.random.default_rng(seed)
    patch, canvas = tuple(rng.integers(1, 9, 2).tolist()), (41, 53)
    places = rng.integers(-30 if wraps else 0, np.subtract(canvas, patch), (80, 2))
    batches = in_batches(places, patch, canvas if wraps else None)
    scan = (places % canvas)[:, None]
    assert len(batches) < len(places) / 2
    assert np.array_equal(*(painted(order, patch, canvas, wraps) for order in (batches, scan)))
