"""What a composite model learned, to a model file's entries and back.

The kernels check nothing, so every size and range that they rely on is checked here.
"""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np

from texcore._kernels import composite as kernels
from texcore.files.model_file import ModelFile
from texcore.imageops.trend import NAMES, Trend
from texcore.methods.composite.bands import Bands
from texcore.methods.composite.fitting import MOST_LENGTH, MOST_ROUNDS, CompositeFit
from texcore.methods.composite.profile import STEPS, Profile
from texcore.methods.composite.regions import Regions
from texcore.methods.composite.statistics import Subtextures, Tables
from texcore.methods.composite.user_labels import MOST_LABELS
from texcore.pixels.normalization import Normalization, Range
from texcore.runtime.errors import InputError
from texcore.runtime.run import PRESETS
from texcore.runtime.types import Array

KIND = "composite"
_MOST_LEVEL = 4096  # far outside 0..255, and far from overflowing a float32 sum


def entries(regions: Regions, learned: CompositeFit) -> tuple[dict[str, Any], dict[str, Array]]:
    """Return the options and the arrays that a model file stores."""
    normalization, span = learned.normalization, learned.range
    extremes = np.stack([span.low, span.high])[None]
    options = {
        "level_low": normalization.low,
        "level_step": normalization.step,
        "level_whole": normalization.whole,
    }
    arrays = {
        "labels": regions.labels,
        "key": regions.key[None],
        "parents": regions.parents,
        **({"shade_of": regions.shade_of} if len(regions.shade_of) else {}),
        **({} if learned.coherence is None else {"coherence": learned.coherence}),
        "range": extremes[..., 0] if span.lacks_channel_axis else extremes,
        "band_mean": learned.bands.mean,
        "band_axes": learned.bands.axes,
        "band_values": learned.bands.values,
        "types": learned.subtextures.types,
        **learned.subtextures.reference._asdict(),
    }
    if learned.profile:
        arrays |= {"trend_colours": learned.profile.colours, "trend_means": learned.profile.means}
    return options, {name: np.ascontiguousarray(array) for name, array in arrays.items()}


def restored(file: ModelFile) -> tuple[Regions, CompositeFit, dict[str, Any]]:
    """Read and check a model's regions, what it learned, and the options it was fitted with."""
    options = {
        "interactions": file.flag("interactions"),
        "clique_length": file.whole_number("clique_length", 1, MOST_LENGTH),
        "rounds": file.whole_number("rounds", 0, MOST_ROUNDS),
        "preset": file.one_of("preset", PRESETS),
        "rng": file.whole_number("rng", 0, None),
    }
    if file.has("cliques"):
        options["cliques"] = file.whole_number("cliques")
    regions, span = _regions(file), _range(file)
    bands = _bands(file, len(span.low))
    subtextures = _subtextures(file, len(regions.parents), len(bands.axes))
    coherence = None
    if file.has("coherence"):
        coherence = file.array("coherence", np.float32, regions.parents.shape, 0, 1)
    profile = None
    if file.has("trend"):
        options["trend"] = name = file.one_of("trend", NAMES)
        profile = _profile(file, Trend.named(name), len(regions.parents), len(span.low))
    learned = CompositeFit(_normalization(file), span, bands, subtextures, coherence, profile)
    return regions, learned, options


def _profile(file: ModelFile, trend: Trend, labels: int, channels: int) -> Profile:
    bounds = -_MOST_LEVEL, _MOST_LEVEL
    colours = file.array("trend_colours", np.float32, (labels, STEPS, channels), *bounds)
    return Profile(
        trend, colours, file.array("trend_means", np.float32, (labels, channels), *bounds)
    )


def _regions(file: ModelFile) -> Regions:
    row = np.atleast_3d(file.image("key"))
    key = row[0]
    if len(row) != 1 or len(key) > MOST_LABELS or len(np.unique(key, axis=0)) < len(key):
        raise InputError(f"key must be one row of 1 to {MOST_LABELS} different colours")
    parents = file.array("parents", np.uint8, (None,), 0, len(key) - 1)
    if len(parents) > MOST_LABELS or not np.array_equal(parents[: len(key)], range(len(key))):
        raise InputError(
            f"parents must start with the key's labels, and hold {MOST_LABELS} at most"
        )
    labels = file.array("labels", np.uint8, (None, None), 0, len(parents) - 1)
    if not all((labels == label).any() for label in range(len(parents))):
        raise InputError(f"labels must use every label from 0 to {len(parents) - 1}")
    if not file.has("shade_of"):
        return Regions(labels, key, parents)
    shade_of = file.array("shade_of", np.uint8, (None,), 0, MOST_LABELS)
    shown = len(parents) - len(shade_of)
    if shown < len(key) or shade_of.max(initial=0) >= shown:
        raise InputError("shade_of must name labels that are no shades themselves")
    return Regions(labels, key, parents, shade_of)


def _range(file: ModelFile) -> Range:
    extremes = file.image("range")
    if extremes.shape[:2] != (1, 2) or (extremes[0, 0] > extremes[0, 1]).any():
        raise InputError("range must be one row of two pixels, the least and then the greatest")
    low, high = extremes.reshape(2, -1)
    return Range(low, high, extremes.ndim == 2)


def _normalization(file: ModelFile) -> Normalization:
    low = file.real_number("level_low", -sys.float_info.max)
    step = file.real_number("level_step", math.ulp(0))
    if not math.isfinite(low / step):
        raise InputError("level_step is too small for level_low")
    return Normalization(low, step, file.flag("level_whole"))


def _bands(file: ModelFile, channels: int) -> Bands:
    axes = file.array("band_axes", np.float32, (None, channels), -1.01, 1.01)
    if not 1 <= len(axes) <= channels:
        raise InputError(f"band_axes must hold 1 to {channels} bands, got {len(axes)}")
    bounds = -_MOST_LEVEL, _MOST_LEVEL
    mean = file.array("band_mean", np.float32, (channels,), *bounds)
    values = file.array("band_values", np.float32, (len(axes), kernels.LEVELS), *bounds)
    return Bands(mean, axes, values)


def _subtextures(file: ModelFile, labels: int, bands: int) -> Subtextures:
    types = file.array("types", np.int32, (None, 5), -MOST_LENGTH, MOST_LENGTH)
    # Four neighbours start each band and pair of labels, and a round adds two for each label.
    most = 4 * bands * labels**2 + 2 * labels * MOST_ROUNDS
    if len(types) > most or len(np.unique(types, axis=0)) < len(types):
        raise InputError(f"types must all differ, and number {most} at most")
    if (types[:, :3] < 0).any() or (types[:, :3] >= (labels, labels, bands)).any():
        raise InputError(f"types must name labels below {labels} and bands below {bands}")
    down, across = types[:, 3:].T
    if not ((down > 0) | ((down == 0) & (across > 0))).all():
        raise InputError("types must have offsets that point down, or straight to the right")
    blank = Tables.zeros(labels, bands, len(types), np.float32)._asdict()
    tables = {name: _shares(file, name, table.shape) for name, table in blank.items()}
    return Subtextures(types, Tables(**tables), labels)


def _shares(file: ModelFile, name: str, shape: tuple[int, ...]) -> Array:
    table = file.array(name, np.float32, shape, 0, 1)
    sums = table.sum(axis=1)
    if ((sums != 0) & (np.abs(sums - 1) > 0.01)).any():
        raise InputError(f"{name} must hold histograms that sum to 1, or are empty")
    return table
