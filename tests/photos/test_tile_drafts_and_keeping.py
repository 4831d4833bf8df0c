import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import texcore
from commands import succeed
from photos import gravel, lit, photographed
from textures import box_mask, brick_wall


@pytest.fixture(scope="module")
def photo():
    wall = brick_wall((1600, 1800), brick=(54, 132))
    return lit(photographed(wall, (900, 1200), tilt=(0.15, 0.05)))


@pytest.mark.parametrize("shape", [None, (1300, 1300)])
def test_a_draft_is_the_same_tile_at_a_smaller_size(photo, shape):
    full, draft = (texcore.tile(photo, shape, draft=is_draft, rng=1) for is_draft in (False, True))
    assert draft.image.size == pytest.approx(full.image.size / 4, rel=0.01)
    for whole, small in ((full.image, draft.image), (full.apply(photo), draft.apply(photo))):
        reduced = Image.fromarray(whole).resize(small.shape[1::-1], Image.Resampling.LANCZOS)
        assert np.abs(np.float32(reduced) - small).mean() < 0.1 * small.std()
    assert draft.findings.summary == full.findings.summary


@pytest.mark.parametrize("side", [30, 110], ids=["litter", "a large object"])
def test_what_is_marked_to_keep_is_no_blemish(side, tmp_path, monkeypatch):
    photo = gravel(384).copy()
    marked = box_mask(photo.shape, (130, 130 + side), (130, 130 + side))
    other = box_mask(photo.shape, (300, 330), (60, 90))
    photo[marked | other] = (250, 30, 30)
    kept = box_mask(photo.shape, (100, 160 + side), (100, 160 + side))
    assert not texcore.tile(photo, rng=0).apply(marked).any()
    result = texcore.tile(photo, keep_mask=kept, rng=0)
    assert result.apply(marked).sum() > 0.9 * marked.sum()
    assert not result.apply(other).any()

    monkeypatch.chdir(tmp_path)
    texcore.imwrite("in.png", photo)
    texcore.imwrite("keep.png", kept)
    succeed("tile", "in.png", "-o", "out.png", "--keep-mask", "keep.png", "--seed", "0")
    assert_array_equal(texcore.imread("out.png"), result.image)
