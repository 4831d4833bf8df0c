import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

from texcore import composite
from textures import blobs, named_by, noise


def discs():
    """Light discs of one size, apart from each other on a dark ground."""
    rng, centres = np.random.default_rng(0), []
    for centre in rng.integers(8, 112, (400, 2)):
        if all(np.hypot(*(centre - other)) > 21 for other in centres):
            centres.append(centre)
    rows, cols = np.indices((120, 120))
    inside = np.any([np.hypot(rows - r, cols - c) < 7.5 for r, c in centres], axis=0)
    return np.uint8(40 + 160 * inside + noise(inside.shape) // 16), inside


def test_many_objects_keep_their_size():
    exemplar, inside = discs()
    result = composite(exemplar, (200, 200), labels=0 * inside, fill="quilt", rng=0)
    found, _ = ndimage.label(result.apply(inside))
    cut_by_the_frame = np.unique([found[0], found[-1], found[:, 0], found[:, -1]])
    areas = np.delete(np.bincount(found.ravel()), cut_by_the_frame)
    assert len(areas) > 25
    assert np.mean(np.abs(areas / 177 - 1) < 0.1) > 0.3  # quilting alone gives 0.14


def test_plain_parts_do_not_take_over():
    is_rough = blobs((12, 12)).repeat(8, 0).repeat(8, 1) > 128
    exemplar = np.where(is_rough, noise((96, 96)), 120 + noise((96, 96)) // 16)
    result = composite(exemplar, (200, 200), labels=0 * is_rough, fill="quilt", rng=0)
    assert result.apply(is_rough).mean() == pytest.approx(is_rough.mean(), abs=0.12)


def test_a_painted_line_is_held():
    exemplar, inside = discs()
    rows, cols = np.indices((120, 150))
    line = np.abs(rows - cols / 2 - 20) < 7  # nearly as wide as a disc
    carried = composite(exemplar, labels=inside, layout=line, fill="quilt", rng=0).apply(inside)
    assert carried[line].mean() > 0.85
    assert carried[~line].mean() < 0.03


@pytest.mark.parametrize("axes", ["both", "vertical", "horizontal"])
def test_copies_run_across_the_edges_that_wrap(axes):
    exemplar, inside = discs()
    options = {"fill": "quilt", "tileable": True, "axes": axes, "rng": 0}
    source = composite(exemplar, (131, 142), labels=inside, **options).source[..., 1:]
    down = np.all(source[0] - source[-1] == (1, 0), axis=1).mean()
    across = np.all(source[:, 0] - source[:, -1] == (0, 1), axis=1).mean()
    assert (down > 0.5, across > 0.5) == (axes != "horizontal", axes != "vertical")


def test_a_trend_keeps_each_part_at_its_height():
    exemplar = blobs((96, 96, 3))  # whose colours say nothing about height
    options = {"labels": np.zeros((96, 96), int), "fill": "quilt", "trend": "vertical", "rng": 0}
    rows = composite(exemplar, (144, 120), **options).source[..., 1]
    assert np.abs(rows / 96 - np.arange(144)[:, None] / 144).mean() < 0.08


def test_a_label_image_keeps_its_colours_at_any_thread_count():
    _, inside = discs()
    exemplar = np.uint8([(10, 200, 30), (250, 0, 90)])[inside.astype(int)]
    options = {"labels": inside, "fill": "quilt", "tileable": True, "rng": 0}
    one, three = (composite(exemplar, (150, 90), threads=n, **options) for n in (1, 3))
    assert_array_equal(one.source, three.source)
    assert_array_equal(one.image, named_by(one.source, exemplar))


@pytest.mark.parametrize("shape", [(1, 1), (7, 50), (8, 8), (9, 40)])
@pytest.mark.parametrize("tileable", [False, True])
def test_a_flat_exemplar_fills_an_output_about_as_small_as_a_patch(shape, tileable):
    exemplar = np.full((40, 40), 7, np.uint8)
    result = composite(exemplar, shape, labels=exemplar, fill="quilt", tileable=tileable)
    assert_array_equal(result.image, np.full(shape, 7))
