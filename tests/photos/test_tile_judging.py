"""Each fault of a tile raises its own doubt, and `hide_repeat` mends what it can."""

import numpy as np
import pytest
from scipy import ndimage
from scipy.spatial import KDTree

import texcore
from photos import blotch, photographed, planks
from surfaces import clouds
from textures import box_mask, brick_wall

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SIDE = 192
DOWN, ACROSS = (np.indices((SIDE, SIDE)) + 0.5) / SIDE
SPOT = 0.4, 0.6
WALL = brick_wall((720, 896), brick=(18, 44))
# With these options nothing is mended, so that a fault reaches the judge.
AS_IT_IS = {"clean": 0, "equalize": 0, "straighten": False, "hide_repeat": 0}


def grain(sigma, seed=0):
    """A crop, so its edges do not meet."""
    return clouds(400, sigma, seed)[:SIDE, :SIDE]


def hill(radius):
    return np.exp(-((DOWN - SPOT[0]) ** 2 + (ACROSS - SPOT[1]) ** 2) / (2 * radius**2))


SAND = (130 + 14 * grain(0.8))[..., None] * [1, 0.9, 0.75]
STAINED = SAND + hill(0.14)[..., None] * [12, 0, -12]


def paving(count, seed, side=SIDE):
    """Stones of random shapes, and a picture that numbers them with 0 in the joints."""
    rng = np.random.default_rng(seed)
    centres = KDTree(rng.uniform(0, side, (count, 2)))
    distances, nearest = centres.query(np.dstack(np.indices((side, side))), 2)
    is_joint = distances[..., 1] - distances[..., 0] < 6
    grey = np.where(is_joint, 70, rng.uniform(150, 180, count)[nearest[..., 0]])
    numbers = np.where(is_joint, 0, nearest[..., 0] + 1).astype(np.uint8)
    return grey + rng.normal(0, 12, grey.shape), numbers


def tiled(photo, shape=None, **options):
    return texcore.tile(np.uint8(np.rint(photo).clip(0, 255)), shape, rng=0, threads=1, **options)


def doubts(photo, shape=None, **options):
    return {doubt.kind: doubt for doubt in tiled(photo, shape, **options).findings.doubts}


def from_the_wrap(place):
    return min(min(share, 1 - share) for share in place[:2])


@pytest.mark.parametrize("options", [{}, AS_IT_IS], ids=["mended", "as it is"])
@pytest.mark.parametrize("photo", [SAND, WALL[:200, :250]], ids=["sand", "wall"])
def test_a_clean_surface_raises_no_doubt(photo, options, recwarn):
    assert not doubts(photo, **options)
    assert not recwarn


def test_a_landmark_is_placed_and_goes_when_that_place_is_redone():
    photo = SAND + hill(0.03)[..., None] * [60, -40, -40]
    with pytest.warns(UserWarning, match="One spot stands out"):
        doubt = doubts(photo, **AS_IT_IS)["landmark"]
    assert doubt.remedy == "redo"
    assert doubt.place[:2] == pytest.approx(SPOT, abs=0.02)
    down, across, radius = doubt.place
    assert f"{across:g},{down:g},{radius:g}" in doubt  # in the order of the command line
    assert not doubts(photo, redo=[doubt.place], **AS_IT_IS)


def test_a_broad_stain_is_a_drift_that_hide_repeat_mends():
    found = doubts(STAINED, **AS_IT_IS)
    assert list(found) == ["drift"]
    assert found["drift"].remedy == "hide_repeat"
    assert found["drift"].place[:2] == pytest.approx(SPOT, abs=0.05)
    assert not doubts(STAINED, **AS_IT_IS | {"hide_repeat": 1})


def test_a_drift_among_a_few_large_stones_needs_another_photo():
    doubt = doubts(paving(8, seed=1)[0], **AS_IT_IS)["drift"]
    assert doubt.remedy is None
    assert "more stones" in doubt


def test_a_coarse_part_in_a_fine_grain_is_placed():
    share = hill(0.18)
    photo = 130 + 14 * (np.sqrt(1 - share**2) * grain(0.6) + share * grain(2.5, seed=1))
    found = doubts(photo, **AS_IT_IS)
    assert list(found) == ["grain"]
    assert found["grain"].remedy == "corners"
    assert found["grain"].place[:2] == pytest.approx(SPOT, abs=0.08)


def test_a_blurred_side_is_doubted_where_it_meets_the_sharp_one():
    sharp, share = SAND[..., 0] + 8 * grain(2.5, seed=1), np.clip(3 * ACROSS - 1, 0, 1)
    photo = (1 - share) * sharp + share * ndimage.gaussian_filter(sharp, 1.2)
    doubt = doubts(photo, **AS_IT_IS)["blur"]
    assert doubt.remedy == "sample_mask"
    assert "sample_mask" in doubt
    assert from_the_wrap(doubt.place) < 0.2
    assert not {"blur", "grain"} & doubts(photo, sample_mask=share < 0.15, **AS_IT_IS).keys()


def slanting_joints():
    return (
        np.where(np.indices((200, 250)).sum(axis=0) % 24 < 4, 70, 160) + 8 * clouds(250, 0.8)[:200]
    )


def test_a_pattern_that_is_out_of_step_at_the_wrap_needs_its_periods():
    photo = slanting_joints()
    doubt = doubts(photo, (180, 220), scale=1, whole_periods=False)["joints"]
    assert doubt.remedy == "periods"
    assert from_the_wrap(doubt.place) < 0.2
    assert not doubts(photo[:192, :240], periods=(8, 10))


def test_periods_that_do_not_fit_the_photo_are_doubted():
    doubt = doubts(slanting_joints()[:186, :234], periods=(8, 10))["edges"]
    assert (doubt.remedy, doubt.place) == ("periods", None)


def test_rows_that_jog_have_no_periods_to_give():
    photo = photographed(planks((500, 500)), (200, 260), tilt=(0.4, 0))
    doubt = doubts(photo, **AS_IT_IS)["joints"]
    assert doubt.remedy == "redo"
    assert from_the_wrap(doubt.place) < 0.2


def test_stones_that_stay_cut_through_are_mended_by_a_picture_of_them():
    photo, numbers = paving(22, seed=0)
    doubt = doubts(photo, **AS_IT_IS)["elements"]
    assert doubt.remedy == "elements"
    assert from_the_wrap(doubt.place) < 0.2
    assert "elements" not in doubts(photo, elements=numbers, **AS_IT_IS)


def test_cuts_through_boulders_as_large_as_the_photo_need_another_photo():
    rng, photo = np.random.default_rng(1), np.full((144, 144), 60.0)
    for centre in rng.uniform(0, 144, (4, 2, 1, 1)):
        distances = np.hypot(*(np.indices(photo.shape) - centre))
        photo[distances < 47] = 60
        photo[distances < 45] = rng.uniform(150, 180)
    doubt = doubts(photo + rng.normal(0, 6, photo.shape), **AS_IT_IS)["cuts"]
    assert doubt.remedy is None
    assert from_the_wrap(doubt.place) < 0.2


def test_a_photo_of_two_things_gets_that_doubt_alone():
    found = doubts(np.where(ACROSS[..., None] < 0.5, SAND, 200))
    assert list(found) == ["scene"]
    assert (found["scene"].remedy, found["scene"].place) == ("corners", None)


@pytest.mark.parametrize("photo", [SAND[..., 0], SAND], ids=["grey", "colour"])
def test_a_mask_that_leaves_hardly_anything(photo):
    doubt = doubts(photo, sample_mask=np.maximum(DOWN, ACROSS) < 0.2)["mask"]
    assert (doubt.remedy, doubt.place) == ("sample_mask", None)
    assert not doubts(photo, sample_mask=np.maximum(DOWN, ACROSS) < 0.8)


def test_much_that_is_left_out_comes_back_with_less_cleaning():
    is_painted = np.hypot(DOWN - 0.5, ACROSS - 0.5) < 0.3
    photo = np.where(is_painted[..., None], SAND * [1, 0.5, 0.5], SAND)
    doubt = doubts(photo)["blemishes"]
    assert (doubt.remedy, doubt.place) == ("clean", None)
    assert "lower clean" in doubt
    assert "blemishes" not in doubts(photo, clean=0)


@pytest.mark.parametrize(
    ("light", "words"),
    [
        (1.5 * 0.13 ** (1 - ACROSS[..., None]), "was evened by"),
        (1 + (ACROSS[..., None] - 0.5) * [1, 0, -1.2], "belongs to the surface"),
    ],
    ids=["evened", "declined"],
)
def test_light_that_is_too_uneven_to_trust_needs_corners(light, words):
    doubt = doubts(SAND * light)["light"]
    assert words in doubt
    assert (doubt.remedy, doubt.place) == ("corners", None)
    assert "light" not in doubts(SAND * light, corners=[(0, 100), (0, 191), (191, 191), (191, 100)])


def test_perspective_that_was_left_in_goes_with_straighten():
    photo = photographed(WALL, (200, 260), tilt=(0.3, 0))
    doubt = doubts(photo, straighten=False)["perspective"]
    assert (doubt.remedy, doubt.place) == ("straighten", None)
    assert "turn on straighten" in doubt
    assert not doubts(photo, straighten=True)


@pytest.mark.parametrize(
    ("height", "degrees", "words"), [(110, 20, "kept only"), (100, 25, "too oblique")]
)
def test_straightening_that_would_keep_little_asks_for_corners(height, degrees, words):
    doubt = doubts(photographed(WALL, (height, 400), degrees=degrees))["perspective"]
    assert words in doubt
    assert (doubt.remedy, doubt.place) == ("corners", None)


def test_hide_repeat_leaves_out_an_untypical_patch_and_says_so():
    tile, is_stain = tiled(STAINED, **AS_IT_IS | {"hide_repeat": 1}), hill(0.14) > 0.6
    assert "least typical 30%" in tile.findings.summary
    marked = tile.findings.atypical()
    assert marked[is_stain].mean() > 2 * marked[~is_stain].mean()
    assert not tile.apply(is_stain).any()
    assert blotch(tile.image) < blotch(STAINED) / 2


def test_the_mask_of_what_was_left_out_is_as_large_as_is_said():
    findings = tiled(STAINED, **AS_IT_IS | {"hide_repeat": 1}).findings
    assert findings.atypical().mean() == pytest.approx(0.3, abs=0.05)


def test_without_hide_repeat_the_patch_stays_as_it_is():
    tile, is_stain = tiled(STAINED, **AS_IT_IS), hill(0.14) > 0.6
    assert "It needed no correction" in tile.findings.summary
    assert not tile.findings.atypical().any()
    assert tile.apply(is_stain)[is_stain].all()
    assert np.abs(tile.image - STAINED)[is_stain].mean() < 1


def test_hide_repeat_does_nothing_to_an_even_surface():
    on, off = (tiled(SAND, hide_repeat=strength) for strength in (1, 0))
    assert np.array_equal(on.image, off.image)
    assert not on.findings.atypical().any()


def test_hide_repeat_spares_what_is_marked_to_keep():
    kept = box_mask(STAINED.shape, (67, 87), (105, 125))
    tile = tiled(STAINED, keep_mask=kept, **AS_IT_IS | {"hide_repeat": 1})
    assert tile.findings.atypical().any()
    assert not tile.findings.atypical()[ndimage.binary_erosion(kept, iterations=2)].any()


def test_hide_repeat_damps_a_wave_that_is_too_broad_to_leave_out():
    photo = SAND + np.cos(2 * np.pi * ACROSS)[..., None] * [6, 0, -6]
    on, off = (tiled(photo, **AS_IT_IS | {"hide_repeat": strength}) for strength in (1, 0))
    assert "reduced its large-scale variation in tone" in on.findings.summary.lower()
    assert blotch(on.image) < blotch(off.image) / 3
    assert np.abs(on.image.mean(axis=(0, 1)) - photo.mean(axis=(0, 1))).max() < 3
