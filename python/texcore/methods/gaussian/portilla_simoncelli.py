"""Gives a synthesis its exemplar's Portilla-Simoncelli statistics, as plenoptic measures them."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.periodic import periodic_component
from texcore.pixels.axes import Axes
from texcore.runtime.errors import InputError
from texcore.runtime.run import Run
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from torch import Tensor

ITERATIONS = 40

_MOST_SCALES = 4
_COARSEST_SIDE = 8  # holds the model's 7x7 autocorrelations
_SPREAD = 0.2  # the model's statistics are balanced for images in 0..1
_FLAT = 0.01  # an exemplar with a smaller standard deviation has nothing to impose
_DITHER = 0.002
_DETAIL_WEIGHT = 2.0
_MARGIN = 20  # the fewest rows that `_extend` adds
_BLEND = 6  # the rows that `_trim` fades

_HISTORY = 8
_HALVINGS = 12


def require(exemplar_shape: Sequence[int], output_shape: Sequence[int]) -> None:
    """Raise an error if an image is too small for this pass, or plenoptic is not installed."""
    for name, shape in (("exemplar", exemplar_shape), ("output", output_shape)):
        if _scales(min(shape[:2])) < 1:
            raise InputError(
                f"the Portilla-Simoncelli pass needs an {name} of at least {2 * _COARSEST_SIDE} "
                f"pixels a side, not {shape[0]} high and {shape[1]} wide"
            )
    try:
        import_module("plenoptic.models.portilla_simoncelli")
    except ImportError as error:
        raise ImportError(
            f"the Portilla-Simoncelli pass needs plenoptic 2.1 or later ({error}): run "
            '`pip install ".[portilla-simoncelli]"` in a clone of texcore, '
            "or `pip install plenoptic`. Intel Macs have no PyTorch that is recent enough."
        ) from error


def impose_statistics(
    planes: Array, exemplar: Array, iterations: int, wraps: Axes, run: Run
) -> Array:
    """Move (C, H, W) `planes` toward the exemplar's statistics along its strongest colour axis."""
    require(exemplar.shape[1:], planes.shape[1:])
    import torch

    colours = ColourPca.of(exemplar)
    if colours.spreads[0] < _FLAT:
        run.advance(iterations)
        return planes.copy()
    gain = np.float32(_SPREAD / colours.spreads[0])
    coordinates = colours.project(planes)
    (height, width), (down, across) = planes.shape[1:], wraps
    scales = _scales(min(height, width, *exemplar.shape[1:]))
    canvas = _extend(_extend(coordinates[0].T * gain, 2**scales, across).T, 2**scales, down)
    with _one_thread(), torch.inference_mode(False), torch.enable_grad(), torch.device("cpu"):
        image = _dithered(canvas)
        loss = _loss(colours.project(exemplar)[0] * gain, canvas.shape, scales)
        descent = descend(loss, image)
        for _ in range(iterations):
            image = next(descent, image)
            run.advance()
    coordinates[0] = _trim(_trim(image[0, 0].numpy().T, width, across).T, height, down) / gain
    return colours.restore(coordinates)


def _scales(side: int) -> int:
    return min(_MOST_SCALES, int(side // _COARSEST_SIDE).bit_length() - 1)


@contextmanager
def _one_thread() -> Iterator[None]:
    """Keep PyTorch to one thread, since its sums round differently at each thread count."""
    import torch

    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def _extend(image: Array, multiple: int, tileable: bool) -> Array:
    """Add rows that fade from the bottom of the image back to its top.

    The model's pyramid treats an image as a tile, and needs a height that divides by `multiple`.
    """
    if tileable and len(image) % multiple == 0:
        return image
    extra = _MARGIN + -(len(image) + _MARGIN) % multiple
    padded = np.pad(image, ((extra, extra), (0, 0)), "wrap" if tileable else "reflect")
    fade = np.clip(np.linspace(-1, 2, extra, dtype=np.float32), 0, 1)[:, None]
    return np.concatenate([image, padded[-extra:] * (1 - fade) + padded[:extra] * fade])


def _trim(canvas: Array, height: int, tileable: bool) -> Array:
    """Undo `_extend`. A tile's first rows fade in from their copies that follow its last."""
    image = canvas[:height].copy()
    if tileable and len(canvas) > height:
        fade = np.linspace(1, 0, _BLEND, endpoint=False, dtype=np.float32)[:, None]
        image[:_BLEND] += fade * (canvas[height : height + _BLEND] - image[:_BLEND])
    return image


def _dithered(image: Array) -> Tensor:
    """Add faint noise, since the model divides by each band's variance, which may be zero."""
    import torch

    noise = np.random.default_rng(0).standard_normal(image.shape, np.float32)
    return torch.from_numpy(image + noise * _DITHER)[None, None]


def _loss(exemplar: Array, shape: Sequence[int], scales: int) -> Callable[[Tensor], Tensor]:
    from plenoptic.loss import portilla_simoncelli_loss_factory
    from plenoptic.models import PortillaSimoncelli

    height, width = (side - side % 2**scales for side in exemplar.shape)
    example = _dithered(periodic_component(exemplar[None, :height, :width])[0])
    model = PortillaSimoncelli((height, width), scales).float()
    target = model(example)
    # Blur removes the finest detail first, but its variance is too small to count unless weighted.
    finest = "var_highpass_residual"
    weight = _DETAIL_WEIGHT / model.convert_to_dict(target)[finest].item()
    distance = portilla_simoncelli_loss_factory(model, example, {finest: weight})
    model = PortillaSimoncelli(tuple(shape), scales).float()
    return lambda image: distance(model(image), target) ** 2


def descend(loss: Callable[[Tensor], Tensor], image: Tensor) -> Iterator[Tensor]:
    """Yield the steps of L-BFGS. Each has a lower loss than the last, so none holds a NaN."""
    import torch

    def evaluate(image: Tensor) -> tuple[float, Tensor]:
        image = image.detach().requires_grad_()
        value = loss(image)
        return value.item(), torch.autograd.grad(value, image)[0]

    history: deque[tuple[Tensor, Tensor]] = deque(maxlen=_HISTORY)
    value, gradient = evaluate(image)
    while True:
        step = -_newton_step(gradient, history) if history else -gradient / gradient.norm()
        for _ in range(_HALVINGS):
            new_value, new_gradient = evaluate(image + step)
            if new_value < value:
                break
            step = step / 2
        else:
            return
        change = new_gradient - gradient
        if (step * change).sum() > 0:
            history.append((step, change))
        image, value, gradient = image + step, new_value, new_gradient
        yield image


def _newton_step(gradient: Tensor, history: Sequence[tuple[Tensor, Tensor]]) -> Tensor:
    """Divide the gradient by the curvature, as estimated from earlier steps and gradients."""
    weights = []
    for step, change in reversed(history):
        weights.append((step * gradient).sum() / (step * change).sum())
        gradient = gradient - weights[-1] * change
    step, change = history[-1]
    result = gradient * ((step * change).sum() / (change * change).sum())
    for (step, change), weight in zip(history, reversed(weights), strict=True):
        result = result + step * (weight - (change * result).sum() / (step * change).sum())
    return result
