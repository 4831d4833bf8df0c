import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from texcore import imread, segment
from texcore.pixels.label_images import as_labels

presets = pytest.mark.parametrize("preset", ["tuned", "paper"])


def accuracy(found, truth):
    overlap = np.zeros((found.max() + 1, truth.max() + 1))
    np.add.at(overlap, (found, truth), 1)
    return overlap[linear_sum_assignment(-overlap)].sum() / truth.size


def stripes(shape=(96, 96)):
    """Two textures that differ only in direction, and the truth."""
    rows, cols = np.indices(shape)
    truth = (cols >= 0.6 * shape[1]).astype(int)
    wave = np.sin(np.where(truth, rows, cols) * 1.3)
    return (128 + 60 * wave + np.random.default_rng(0).normal(0, 12, shape)).astype(np.uint8), truth


def bands(*colours):
    truth = np.indices((64, 128))[1] * len(colours) // 128
    noise = np.random.default_rng(0).normal(0, 10, (64, 128, len(colours[0])))
    return (np.array(colours)[truth] + noise).clip(0, 255).astype(np.uint8), truth


@presets
@pytest.mark.parametrize("shape", [(160, 160), (61, 401)])
def test_two_grey_textures_are_found_largest_first(preset, shape):
    image, truth = stripes(shape)
    labels = segment(image, preset=preset, rng=0)
    assert labels.dtype == np.int32
    assert (labels == truth).mean() > 0.93


@presets
@pytest.mark.parametrize("shape", [(1, 1), (1, 1, 3), (2, 3), (1, 300), (300, 1, 4), (70, 90, 3)])
def test_a_flat_image_is_one_region(preset, shape):
    labels = segment(np.full(shape, 77, np.uint8), preset=preset, rng=0)
    assert np.array_equal(labels, np.zeros(shape[:2]))


@presets
@pytest.mark.parametrize("shape", [(1, 2), (2, 2, 3), (5, 7), (1, 400, 3), (400, 2), (17, 19, 2)])
def test_tiny_and_thin_images_get_labels_without_gaps(preset, shape):
    labels = segment(np.random.default_rng(0).random(shape), preset=preset, rng=0)
    assert labels.shape == shape[:2]
    assert np.bincount(labels.ravel()).all()


@pytest.mark.parametrize("channels", [1, 3, 4, 16])
def test_the_last_channel_counts(channels):
    image, truth = bands([60] * channels, [60] * (channels - 1) + [200])
    assert accuracy(segment(image, rng=0), truth) > 0.93


@pytest.mark.parametrize(("dtype", "scale"), [("u2", 257), ("f4", 1 / 255), ("f8", 1e30)])
def test_twins_in_other_types_get_the_same_labels(dtype, scale):
    image, _ = stripes()
    twin = (image * np.float64(scale)).astype(dtype)
    assert np.array_equal(segment(twin, rng=0), segment(image, rng=0))


def test_a_boolean_image():
    image, truth = stripes()
    assert accuracy(segment(image > 128, rng=0), truth) > 0.9


@presets
def test_a_higher_threshold_gives_more_regions(preset):
    image, _ = bands((200, 60, 60), (190, 70, 60), (60, 60, 200), (60, 200, 60))
    counts = [segment(image, threshold=t, preset=preset, rng=0).max() + 1 for t in (0, 0.3, 0.6)]
    assert counts[0] == 1
    assert counts[0] < counts[1] < counts[2]


@presets
def test_an_extreme_threshold_gives_several_regions_but_not_hundreds(preset):
    image, _ = bands((200, 60, 60), (60, 60, 200), (60, 200, 60))
    assert 1 < segment(image, threshold=1, preset=preset, rng=0).max() < 50


@presets
def test_within_splits_only_that_region(preset):
    image, truth = bands((200, 60, 60), (60, 60, 200), (60, 200, 60))
    labels = segment(image, within=truth > 0, preset=preset, rng=0)
    assert np.array_equal(labels == 0, truth == 0)
    purest = [np.bincount(truth[labels == n]).max() for n in range(labels.max() + 1)]
    assert sum(purest) > 0.9 * truth.size


@presets
@pytest.mark.parametrize("place", [np.s_[95, 95], np.s_[3]])
def test_within_a_sliver(preset, place):
    region = np.zeros((96, 96), bool)
    region[place] = True
    labels = segment(stripes()[0], within=region, preset=preset, rng=0)
    assert np.array_equal(labels > 0, region)


@presets
def test_threads_do_not_change_the_labels(preset):
    image, _ = bands((200, 60, 60), (190, 70, 60), (60, 60, 200))
    first, *others = (
        segment(image, threshold=0.6, preset=preset, rng=3, threads=n) for n in (1, 3)
    )
    assert first.max() > 0
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize(
    "bad",
    [{"threshold": 1.5}, {"threshold": np.nan}, {"within": np.zeros((8, 8))}, {"within": [[1]]}],
)
def test_bad_options_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        segment(np.zeros((8, 8)), **bad)


def test_accuracy_on_real_mosaics(data):
    pairs = [(f"prague/tm{n}_1_1", f"prague/gt{n}_1") for n in (1, 2)]
    pairs += [(f"outex/{n}", "outex/gt") for n in ("000", "010")]
    scores = []
    for names in pairs:
        image, truth = (imread(data / "mosaics" / f"{name}.png") for name in names)
        scores.append(accuracy(segment(image, rng=0), as_labels(truth, "truth")))
    assert np.mean(scores) > 0.8, scores


@presets
@pytest.mark.parametrize("regions", [1, 2, 3, 4])
def test_regions_sets_their_number(preset, regions):
    image, truth = bands((200, 40, 40), (190, 80, 40), (40, 40, 200))
    image, truth = np.tile(image, (3, 1, 1)), np.tile(truth, (3, 1))
    labels = segment(image, regions=regions, preset=preset, rng=0)
    assert labels.max() + 1 == regions
    if regions in (2, 3):  # the two reds are joined first
        assert accuracy(labels, truth if regions == 3 else truth // 2) > 0.9


def test_regions_counts_the_parts_within_a_mask():
    image, truth = bands((200, 40, 40), (190, 80, 40), (40, 40, 200), (40, 200, 40))
    labels = segment(image, regions=2, within=truth < 3, rng=0)
    assert accuracy(labels, np.array([1, 1, 2, 0])[truth]) > 0.9


@presets
def test_regions_that_cannot_be_found_are_warned_of(preset):
    with pytest.warns(UserWarning, match="regions is 3, but only 1"):
        assert not segment(np.zeros((40, 40), np.uint8), regions=3, preset=preset, rng=0).any()


@pytest.mark.parametrize("options", [{"regions": 0}, {"regions": 2, "threshold": 0.5}])
def test_a_bad_number_of_regions_is_refused(options):
    with pytest.raises(ValueError, match="regions"):
        segment(stripes()[0], **options)
