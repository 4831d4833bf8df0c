"""Opening a saved model of any kind."""

from __future__ import annotations

from typing import TypeAlias

from texcore.files.file_format import FilePath
from texcore.files.model_file import opened_model
from texcore.methods.composite.model import CompositeModel
from texcore.methods.composite.serialization import KIND as COMPOSITE
from texcore.methods.variational.model import VariationalModel
from texcore.methods.variational.serialization import KIND as VARIATIONAL

Model: TypeAlias = VariationalModel | CompositeModel

KINDS: dict[str, type[Model]] = {VARIATIONAL: VariationalModel, COMPOSITE: CompositeModel}


def load_model(path: FilePath) -> Model:
    """Open a model that `save` or ``texcore fit`` wrote. Nothing in the file is ever run.

    Parameters
    ----------
    path : str or os.PathLike

    Returns
    -------
    VariationalModel or CompositeModel
        It gives the same bytes as the model that was saved.

    Raises
    ------
    OSError
        If the file is missing, truncated, damaged, not a model, or from a newer release.
    ValueError
        If its arrays would not fit in memory.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.VariationalModel.fit(skimage.data.grass()[:48, :48], rng=1).save("grass.npz")
    >>> texcore.load_model("grass.npz").synthesize((64, 96), rng=1).image.shape
    (64, 96)
    """
    with opened_model(path, KINDS) as file:
        return KINDS[file.kind]._from_file(file)
