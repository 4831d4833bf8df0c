"""Converting a fitted variational model to the entries of a model file, and back."""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np

from texcore._kernels import variational as kernels
from texcore.files.model_file import ModelFile
from texcore.imageops.pyramids import shape_at
from texcore.methods.variational.settings import VariationalFit
from texcore.options.variational import VariationalFitting
from texcore.pixels.arrays import channel_count
from texcore.pixels.normalization import Normalization
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

KIND = "variational"
_MOST_LEVEL = 4096  # far outside 0..255, and far from overflowing a float32 product
_MOST_USES = 2**40


def to_entries(exemplar: Array, fit: VariationalFit) -> tuple[dict[str, Any], dict[str, Array]]:
    """The options for the file's header, and the arrays to store."""
    normalization = Normalization.of([exemplar])
    options = {**fit.options(), "level_low": normalization.low, "level_step": normalization.step}
    return options, {
        "exemplar": exemplar,
        "dictionaries": fit.dictionaries,
        "uses": fit.uses,
    }


def from_entries(file: ModelFile) -> tuple[Array, VariationalFit]:
    """Read the exemplar and the fit from a file.

    The kernels check nothing, so every size and range that they rely on is checked here.
    """
    exemplar = file.image("exemplar")
    scales = file.whole_number("scales", 1, VariationalFitting.scales.high)
    coarsest = shape_at(exemplar.shape, scales - 1)
    side = file.whole_number("patch_size", 1, min(VariationalFitting.patch_size.high, *coarsest))
    atoms, binary = (
        file.whole_number("atoms", 1, VariationalFitting.atoms.high),
        file.flag("binary"),
    )
    sparsity = file.whole_number("sparsity", 1, 1 if binary else min(atoms, kernels.MOST_SPARSITY))
    shape = scales, atoms, channel_count(exemplar) * side**2
    dictionaries = file.array("dictionaries", np.float32, shape, -_MOST_LEVEL, _MOST_LEVEL)
    uses = file.array("uses", np.int64, shape[:2], 0, _MOST_USES)
    low = file.real_number("level_low", -sys.float_info.max)
    step = file.real_number("level_step", math.ulp(0))
    if binary:
        dictionaries = _renormalized(dictionaries, low, step, Normalization.of([exemplar]))
    elif np.abs(np.linalg.norm(dictionaries, axis=2) - 1).max() > 0.01:
        raise InputError("dictionaries must hold atoms of length 1")
    return exemplar, VariationalFit(side, atoms, sparsity, scales, binary, dictionaries, uses)


def _renormalized(atoms: Array, low: float, step: float, normalization: Normalization) -> Array:
    """Convert binary atoms from the normalization they were saved in to the present one.

    They are patches of pixel values, unlike other atoms, which have length 1 on any scale.
    """
    if (low, step) == (normalization.low, normalization.step):
        return atoms
    with np.errstate(all="ignore"):
        atoms = (
            atoms * np.float64(step / normalization.step)
            + (low - normalization.low) / normalization.step
        )
    if not np.abs(atoms).max() <= _MOST_LEVEL:
        raise InputError("level_low and level_step do not suit the exemplar")
    return atoms.astype(np.float32)
