"""Finding the bricks, stones, slabs or planks of a surface."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from texcore.elements.finding import elements_at
from texcore.imageops.edges import Edge, edges_of
from texcore.materials.material import Material
from texcore.materials.stones import joints_of
from texcore.options.elements import FindingElements
from texcore.pixels.axes import Axes
from texcore.runtime.memory import require_memory
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array


def find_elements(
    surface: Material | ArrayLike, *, tileable: bool | None = None, threads: int | None = None
) -> Array:
    """Number the bricks, stones, slabs, planks or roof tiles of a surface.

    A small network finds the joints. It reads a material's height or normals if they show any
    elements, and otherwise the colour.

    Parameters
    ----------
    surface : Material or array_like
    tileable : bool, optional
        Whether elements continue across the edges. By default they do if the edges meet.
    threads : int, optional

    Returns
    -------
    ndarray of int32, shape (H, W)
        A number from 1 for each element, and 0 in the joints. It is 0 everywhere if the surface
        has no elements. For a material, it has the size of the `lead` map.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> bool(texcore.find_elements(skimage.data.brick()).max() > 50)
    True
    """
    tileable, threads = FindingElements(locals()).tileable, thread_count(threads)
    material = surface if isinstance(surface, Material) else Material({"color": surface})
    lead = material.maps[material.lead]
    require_memory(24 * lead.shape[0] * lead.shape[1], "the map of elements", "use a smaller image")
    wraps = Axes.of(min(edges_of(lead)) > Edge.OPEN if tileable is None else tileable)
    ids = elements_at(joints_of(material.maps, wraps, threads), (len(lead), lead.shape[1]), wraps)
    is_present = np.bincount(ids.ravel()) > 0
    is_present[0] = False
    return np.cumsum(is_present, dtype=np.int32)[ids]
