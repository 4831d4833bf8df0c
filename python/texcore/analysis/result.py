"""The result of an analysis, and how a notebook or Matplotlib shows it."""

from __future__ import annotations

import base64
import html
import io
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from texcore import files
from texcore.analysis.scores import LARGEST_HIDDEN_SEAM, MEANINGS
from texcore.patches.source_map import position_map
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_LONGEST_SIDE = 1024
_ENERGY_TERMS = ("patches", "spectrum", "histogram")


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """Where an image's patches came from, and how like its exemplar it is.

    Attributes
    ----------
    exemplar, image : ndarray
        The two images as they were compared, both with the exemplar's type and channels.
    patch_size : int
    exact : bool
        Whether every patch was tried. If not, `distances` are upper bounds.
    source : (H, W, 2) int32 ndarray
        The row and column in the exemplar that each pixel came from, judged by the exemplar
        patch most like the patch around the pixel.
    distances : (H, W) float32 ndarray
        The root mean square difference from that patch, in percent of the exemplar's contrast.
    histogram : (counts, edges)
        The histogram of those distances, over all patches that lie wholly inside the image.
    usage : (h, w) float32 ndarray
        How much each pixel of the exemplar is used: 0 is never, and 1 an even share.
    copied, nearly_copied, nearest_distance, coverage, sharpness : float
    colour_distance, spectrum_distance, patch_distance, wrap_seam : float
        The manual's page on analysis explains each.
    energy : ndarray or None
        The `energy` of the `Synthesis` that was analysed, if it has one.

    Notes
    -----
    ``coverage`` comes from the entropy of `usage`: using half of the exemplar evenly scores 0.5. Of
    identical patches only the first counts as used, so an exactly periodic exemplar scores low.

    ``colour_distance`` compares pixels and ``patch_distance`` 7x7 patches, both as sliced
    Wasserstein distances. ``spectrum_distance`` averages the spectra of 32x32 windows, so it does
    not see larger structure.

    For ``wrap_seam``, a step is the mean squared difference between neighbouring rows or columns,
    and the worse direction counts. The percentile keeps one stray line from hiding a seam. A true
    tile can score a little over 1 by chance.
    """

    exemplar: Array
    image: Array
    patch_size: int
    exact: bool
    source: Array
    distances: Array
    histogram: tuple[Array, Array]
    usage: Array
    copied: float
    nearest_distance: float
    coverage: float
    sharpness: float
    colour_distance: float
    spectrum_distance: float
    patch_distance: float
    wrap_seam: float
    energy: Array | None = None
    nearly_copied: float = math.nan  # last, so that the others keep their positions

    @property
    def tiles(self) -> bool:
        """Whether the image repeats without a seam."""
        return self.wrap_seam <= LARGEST_HIDDEN_SEAM

    def scores(self) -> dict[str, float | bool]:
        """Every figure by its name, ready for JSON."""
        return {name: getattr(self, name) for name in MEANINGS}

    def position_map(self) -> Array:
        """An RGB picture of the exemplar's size, with a colour for each position."""
        return position_map((self.usage.shape[0], self.usage.shape[1]))

    def synthesis_map(self) -> Array:
        """Each pixel in the colour of its source. A smooth area is one copy."""
        return self.position_map()[self.source[..., 0], self.source[..., 1]]

    def usage_map(self) -> Array:
        """The exemplar in blue where unused, white at an even share, red at eight times that."""
        doublings = np.log2(np.maximum(self.usage, 1 / 8))
        channels = zip((33, 102, 172), (247, 247, 247), (178, 24, 43), strict=True)
        colours = [np.interp(doublings, (-3, 0, 3), stops) for stops in channels]
        return np.rint(np.dstack(colours)).astype(np.uint8)

    def plot(self) -> Figure:
        """A Matplotlib figure of the maps, the distances, the scores and any energy."""
        return figure_of(self)

    def __repr__(self) -> str:
        figures = (f"{name}={score_text(value)}" for name, value in self.scores().items())
        return f"<Analysis {', '.join(figures)}>"

    def _repr_html_(self) -> str:
        return html_of(self)


def score_text(value: float | bool) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else f"{value:.2f}"


def require_matplotlib() -> None:
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise ImportError('plotting needs Matplotlib: pip install "texcore[plot]"') from None


def html_of(analysis: Analysis) -> str:
    pictures = "".join(
        f'<figure style="margin:4px"><img alt="{title}" style="max-width:256px" '
        f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        f"<figcaption>{title}</figcaption></figure>"
        for title, png in _pictures(analysis).items()
    )
    rows = "".join(
        f"<tr><th>{name}</th><td>{score_text(value)}</td>"
        f'<td style="text-align:left">{html.escape(MEANINGS[name])}</td></tr>'
        for name, value in analysis.scores().items()
    )
    return f'<div style="display:flex;flex-wrap:wrap">{pictures}</div><table>{rows}</table>'


def figure_of(analysis: Analysis) -> Figure:
    require_matplotlib()
    from matplotlib.figure import Figure
    from PIL import Image

    figure = Figure(figsize=(14, 7.2), layout="constrained")
    top, bottom = figure.subplots(2, 4)
    places = (top[0], top[1], top[2], bottom[0], bottom[1])
    for axes, (title, png) in zip(places, _pictures(analysis).items(), strict=True):
        axes.imshow(Image.open(io.BytesIO(png)).convert("RGBA"))
        axes.set_title(title)
        axes.set_axis_off()
    _plot_distances(bottom[2], analysis)
    lines = [f"{name:<18}{score_text(value):>8}" for name, value in analysis.scores().items()]
    top[3].text(0, 0.5, "\n".join(lines), family="monospace", size=12, va="center", linespacing=1.8)
    top[3].set_axis_off()
    if analysis.energy is None:
        heat = bottom[3].imshow(_thinned(analysis.distances), cmap="magma", vmin=0)
        figure.colorbar(heat, shrink=0.7)
        bottom[3].set_title("Where the image is new (distance)")
        bottom[3].set_axis_off()
    else:
        _plot_energy(bottom[3], analysis.energy)
    return figure


def _plot_distances(axes: Axes, analysis: Analysis) -> None:
    counts, edges = analysis.histogram
    axes.stairs(100 * counts / counts.sum(), edges, fill=True)
    axes.set_title("Distance to the nearest patch")
    axes.set(xlabel="% of the exemplar's contrast", ylabel="% of patches")


def _plot_energy(axes: Axes, energy: Array) -> None:
    for name, term in zip(_ENERGY_TERMS, energy.T, strict=True):
        axes.plot(np.arange(1, len(term) + 1), term, label=name)
    axes.set(title="Energy", xlabel="iteration, coarsest scale first")
    if (energy > 0).any():
        axes.set_yscale("log", nonpositive="mask")
    axes.legend()


def _pictures(analysis: Analysis) -> dict[str, bytes]:
    pictures = {
        "Exemplar": analysis.exemplar,
        "Position map": analysis.position_map(),
        "Usage (blue: little, red: much)": analysis.usage_map(),
        "Image": analysis.image,
        "Synthesis map": analysis.synthesis_map(),
    }
    return {title: files.png_bytes(_thinned(picture)) for title, picture in pictures.items()}


def _thinned(picture: Array) -> Array:
    step = -(-max(picture.shape[:2]) // _LONGEST_SIDE)
    return picture[::step, ::step]
