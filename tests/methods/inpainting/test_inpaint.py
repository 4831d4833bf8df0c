"""Filling holes."""

import io
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from scipy.ndimage import gaussian_filter, uniform_filter

import texcore
from patch_measures import discs, seam_error
from texcore.methods.inpainting import plan
from texcore.patches.greedy.parameters import for_inpainting
from textures import blobs, box_mask, named_by, noise

IMAGE, OTHER = blobs((72, 88, 3)), blobs((50, 60, 3), seed=1)
HOLE = box_mask(IMAGE.shape, (20, 45), (30, 60))
MASKS = {
    "box": HOLE,
    "one pixel": box_mask(IMAGE.shape, (9, 10), (9, 10)),
    "corner": box_mask(IMAGE.shape, (50, 72), (0, 25)),
    "frame": ~box_mask(IMAGE.shape, (12, 60), (12, 76)),
    "stripe": box_mask(IMAGE.shape, (0, 72), (40, 47)),
    "two holes": box_mask(IMAGE.shape, (2, 14), (2, 14))
    | box_mask(IMAGE.shape, (50, 60), (50, 70)),
    "scattered known": noise(IMAGE.shape[:2]) > 12,
    "scattered hidden": noise(IMAGE.shape[:2]) < 40,
    "one known": ~box_mask(IMAGE.shape, (9, 10), (9, 10)),
}


@pytest.mark.parametrize("exemplar", [None, OTHER], ids=["itself", "exemplar"])
@pytest.mark.parametrize("kind", MASKS)
def test_known_pixels_are_kept_and_hidden_ones_never_read(kind, exemplar):
    mask = MASKS[kind]
    result = texcore.inpaint(IMAGE, mask, exemplar=exemplar, rng=0)
    assert_array_equal(result.image[~mask], IMAGE[~mask], strict=True)
    spoiled = np.where(mask[..., None], noise(IMAGE.shape, seed=3), IMAGE)
    assert_array_equal(texcore.inpaint(spoiled, mask, **result.options).image, result.image)

    images = [IMAGE] if exemplar is None else [IMAGE, exemplar]
    number, rows, cols = result.source[mask].T
    assert (number == len(images) - 1).all()
    assert exemplar is not None or not mask[rows, cols].any()
    assert_array_equal(result.apply(images, blend=False)[mask], images[-1][rows, cols])
    assert_array_equal(result.apply(images), result.image)


@pytest.mark.parametrize("preset", ["tuned", "paper"])
@pytest.mark.parametrize("blend", [False, True])
def test_a_periodic_image_is_restored_exactly(preset, blend):
    image = np.tile(noise((8, 11, 3)), (9, 8, 1))
    holed = image * ~HOLE[..., None]
    assert_array_equal(texcore.inpaint(holed, HOLE, preset=preset, blend=blend, rng=0).image, image)


def test_nan_may_lie_in_holes_only():
    image = IMAGE / 255
    holed = np.where(HOLE[..., None], np.nan, image)
    result = texcore.inpaint(holed, HOLE, maps=[holed], rng=0)
    assert_array_equal(result.image, texcore.inpaint(image, HOLE, maps=[image], rng=0).image)
    assert_array_equal(result.apply(holed), result.image)
    holed[0, 0, 0] = np.nan
    with pytest.raises(ValueError, match="known part of the image has 1 NaN"):
        texcore.inpaint(holed, HOLE)


def test_a_mask_of_everything_needs_an_exemplar():
    everything = np.ones(IMAGE.shape[:2], bool)
    with pytest.raises(ValueError, match="nothing to sample"):
        texcore.inpaint(IMAGE, everything)
    result = texcore.inpaint(IMAGE * np.nan, everything, exemplar=OTHER / 255, blend=False, rng=0)
    assert_array_equal(result.image, OTHER[result.source[..., 1], result.source[..., 2]] / 255)


def test_a_mask_of_nothing_gives_a_copy_and_still_checks_the_options():
    result = texcore.inpaint(IMAGE, HOLE & False)
    assert_array_equal(result.image, IMAGE, strict=True)
    assert not np.shares_memory(result.image, IMAGE)
    with pytest.raises(ValueError, match="patch_size must be from 1"):
        texcore.inpaint(IMAGE, HOLE & False, patch_size=0)


def through_jpeg(mask):
    file = io.BytesIO()
    Image.fromarray(mask).convert("RGB").save(file, "JPEG", quality=60)
    return np.asarray(Image.open(file))


SAVED = {
    "0/1": lambda mask: mask.astype(np.uint8),
    "0/255": lambda mask: mask * np.uint8(255),
    "16-bit": lambda mask: mask * np.uint16(65535),
    "float": lambda mask: mask * 1.0,
    "RGB": lambda mask: Image.fromarray(mask).convert("RGB"),
    "opaque RGBA": lambda mask: Image.fromarray(mask).convert("RGBA"),
    "painted layer": lambda mask: mask[..., None] * np.uint8([0, 0, 0, 255]),
    "JPEG": through_jpeg,
}


@pytest.mark.parametrize("form", SAVED)
def test_a_mask_means_the_same_however_it_was_saved(form):
    made, expected = (texcore.inpaint(IMAGE, mask, rng=0) for mask in (SAVED[form](HOLE), HOLE))
    assert_array_equal(made.image, expected.image)


def test_a_mask_of_another_size_names_both():
    with pytest.raises(ValueError, match=r"mask is 72 wide by 88 high.*88 wide by 72 high"):
        texcore.inpaint(IMAGE, HOLE.T)


def test_many_small_holes_are_each_filled_from_nearby():
    image, mask = blobs((250, 250)), np.zeros((250, 250), bool)
    mask[5::48, 5::48] = mask[6::48, 6::48] = True
    result = texcore.inpaint(image * ~mask, mask, rng=0)
    assert not named_by(result.source, mask).any()
    distances = abs(result.source[mask][:, 1:] - np.argwhere(mask)).max(axis=1)
    assert np.median(distances) > 5  # and so not the nearest known pixel, which stands in unfilled
    assert distances.max() < 100
    assert abs(result.image[mask] - image[mask].astype(int)).mean() < image.std() / 3


def test_patches_come_from_the_sample_mask():
    allowed = box_mask(IMAGE.shape, (0, 72), (0, 40))
    result = texcore.inpaint(IMAGE, HOLE, sample_mask=allowed, augment="all", rng=0)
    assert named_by(result.source, allowed & ~HOLE)[HOLE].all()
    with pytest.raises(ValueError, match="all of what sample_mask allows"):
        texcore.inpaint(IMAGE, HOLE, sample_mask=HOLE)


def test_a_large_overlap_enlarges_the_patch_and_its_context():
    image, mask = blobs((120, 120, 3)), box_mask((120, 120), (58, 61), (58, 61))
    result = texcore.inpaint(image, mask, exemplar=OTHER, overlap=20, rng=0)
    assert_array_equal(result.source[..., 0], mask)


@pytest.mark.parametrize(
    ("image", "exemplar"), [(IMAGE, OTHER[..., 0]), (IMAGE[..., 0], OTHER / 255)]
)
def test_an_exemplar_takes_the_images_form(image, exemplar):
    result = texcore.inpaint(image, HOLE, exemplar=exemplar, blend=False, rng=0)
    assert (result.image.shape, result.image.dtype) == (image.shape, image.dtype)
    number, rows, cols = result.source[HOLE].T
    assert (number == 1).all()
    copied = exemplar[rows, cols]
    expected = copied[:, None] if copied.ndim == 1 else copied @ [0.299, 0.587, 0.114] * 255
    assert abs(result.image[HOLE] - 1.0 * expected).max() < 0.51


def test_a_hole_in_an_image_that_is_searched_at_a_smaller_size():
    image, mask = blobs((601, 587)), box_mask((601, 587), (231, 340), (250, 371))
    result = texcore.inpaint(image, mask, rng=0)
    assert not named_by(result.source, mask).any()
    assert_array_equal(texcore.inpaint(image * ~mask, mask, rng=0).image, result.image)


def fill_error(image, **options):
    mask = box_mask(image.shape, (25, 65), (25, 70))
    sources = (texcore.inpaint(image, mask, rng=seed, **options).source for seed in range(8))
    return np.mean([seam_error(source, image) for source in sources])


def test_the_worst_seams_of_a_fill_are_cut_again():
    assert fill_error(discs()) < 0.8 * fill_error(discs(), refine=False)


def test_cutting_several_candidates_in_full_finds_better_seams(monkeypatch):
    several = fill_error(discs())
    monkeypatch.setattr(plan, "for_inpainting", lambda p: replace(for_inpainting(p), tries=1))
    assert several < 0.5 * fill_error(discs())


def test_a_wide_hole_is_filled_from_its_rim_so_that_a_pattern_stays_in_step():
    image = np.tile(noise((8, 11)), (15, 11))
    mask = box_mask(image.shape, (25, 95), (25, 95))
    assert_array_equal(texcore.inpaint(image * ~mask, mask, patch_size=14, rng=0).image, image)


def test_a_fill_is_blended_to_the_light_around_it():
    image, exemplar = 100 + noise((72, 88)) // 8, 150 + noise((50, 60), 1) // 8
    rim = HOLE & ~box_mask(HOLE.shape, (21, 44), (31, 59))
    steps = [
        abs(
            texcore.inpaint(image, HOLE, exemplar=exemplar, blend=blend, rng=0).image[rim].mean()
            - image.mean()
        )
        for blend in (None, False)
    ]
    assert steps[0] < steps[1] / 2


@pytest.mark.parametrize("axes", ["both", "horizontal"])
def test_mending_a_tile_across_its_edge_keeps_it_a_tile(axes):
    tile = blobs((72, 88))
    mask = np.roll(box_mask(tile.shape, (15, 60), (0, 36)), -18, axis=1)
    steps = []
    for options in ({"tileable": True, "axes": axes}, {}):
        mended = texcore.inpaint(tile * ~mask, mask, rng=0, **options).image * 1.0
        assert_array_equal(mended[~mask], tile[~mask])
        steps.append(abs(mended[15:60, 0] - mended[15:60, -1]).mean())
    assert steps[0] < 1.4 * abs(np.diff(tile * 1.0)).mean() < steps[1]


@pytest.mark.parametrize("labels", [False, True])
def test_the_fill_agrees_with_scattered_known_pixels(labels):
    field = gaussian_filter(noise((160, 80)) * 1.0, 2.5)
    field = field > field.mean() if labels else field
    truth, exemplar, known = field[:80], field[80:], noise((80, 80), 1) < 10
    filled = texcore.inpaint(truth * known, ~known, exemplar=exemplar, rng=0).image

    def standing_out(image):
        return abs(image - uniform_filter(image * 1.0, 3))

    assert_array_equal(filled[known], truth[known])
    assert standing_out(filled)[known].mean() < 2.2 * standing_out(truth).mean()  # 3 to 9 without
