"""NaN where a sample mask is black is ignored by every method that takes such a mask."""

import numpy as np
import pytest
import skimage.data
from numpy.testing import assert_array_equal

import texcore
from commands import refuse, succeed

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PHOTO = skimage.data.gravel()[:96, :96] / np.float32(255)
USABLE, HOLE = np.ones((96, 96), bool), np.zeros((96, 96), bool)
USABLE[:12, :20] = USABLE[40:52, 44:56] = False
HOLE[60:70, 20:30] = True


def canvas(image, maps, **options):
    return texcore.Canvas(image, maps=maps, **options).region(0, 0, 64, 64)


def filled_from(image, maps, **options):
    maps = [[PHOTO, each] for each in maps]
    return texcore.inpaint(PHOTO, HOLE, exemplar=image, maps=maps, **options)


CALLS = {
    "quilt": lambda image, **options: texcore.quilt(image, (64, 64), **options),
    "canvas": canvas,
    "transfer": lambda image, **options: texcore.transfer(image, PHOTO[:48, :48], **options),
    "make_tileable": texcore.make_tileable,
    "inpaint": lambda image, **options: texcore.inpaint(image, HOLE, **options),
    "inpaint from": filled_from,
    "outpaint": lambda image, **options: texcore.outpaint(image, 8, **options),
    "tile": texcore.tile,
    "prepare": lambda image, maps, rng, **options: texcore.prepare(image, **options),
}


def lacking(value=np.nan, image=PHOTO):
    return np.where(USABLE, image, np.float32(value))


@pytest.mark.parametrize("name", CALLS)
def test_masked_nan_is_ignored_and_other_nan_is_counted(name):
    image, heights = lacking(), lacking(image=PHOTO.T)
    result = CALLS[name](image, sample_mask=USABLE, maps=[heights], rng=1)
    assert np.asarray(result).min() >= 0
    assert np.isnan(image[~USABLE]).all()
    other = CALLS[name](lacking(np.inf), sample_mask=USABLE, maps=[heights], rng=1)
    assert_array_equal(result, other)
    if name not in ("canvas", "inpaint from"):
        assert np.isfinite(result.apply(heights)).all()
    image[80, 80:82] = np.nan
    with pytest.raises(ValueError, match="has 2 NaN"):
        CALLS[name](image, sample_mask=USABLE, maps=[], rng=1)


@pytest.mark.parametrize("name", ["make_tileable", "inpaint", "outpaint"])
def test_a_gap_in_what_is_kept_is_filled_with_texture(name):
    source = CALLS[name](lacking(), sample_mask=USABLE, rng=1).source
    gap = (source[8:, 8:] if name == "outpaint" else source)[40:52, 44:56]
    assert len(np.unique(gap.reshape(-1, 3), axis=0)) > 120  # its rim has only 48 pixels


def test_labels_with_gaps_are_still_labels():
    facies = lacking(image=np.rint(PHOTO * 3))
    result = texcore.quilt(lacking(), (128, 128), sample_mask=USABLE, rng=1)
    assert set(np.unique(result.apply(facies))) <= {0, 1, 2, 3}


@pytest.mark.parametrize(
    "line",
    [
        "quilt in.tif --size 64",
        "quilt in.tif --size 64 --stream",
        "transfer in.tif hole.png",
        "make-tileable in.tif",
        "inpaint in.tif hole.png",
        "outpaint in.tif --margin 8",
        "tile in.tif",
        "prepare in.tif",
    ],
)
def test_commands(tmp_path, monkeypatch, line):
    monkeypatch.chdir(tmp_path)
    images = {"in.tif": lacking(), "h.tif": lacking(), "mask.png": USABLE, "hole.png": HOLE}
    for name, image in images.items():
        texcore.imwrite(name, image)
    line += " -o out.tif --map h.tif --sample-mask"
    succeed(*line.split(), "mask.png")
    assert all(np.isfinite(texcore.imread(name)).all() for name in ("out.tif", "out_h.tif"))
    assert "in.tif has 384 NaN" in refuse(*line.split(), "all")
