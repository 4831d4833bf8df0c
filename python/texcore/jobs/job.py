"""The files that one job reads and writes."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import texcore
from texcore import files
from texcore.files.atomic import require_writable
from texcore.files.colour_tags import ColourTags
from texcore.files.conversion import fit_tags, tag_loss
from texcore.files.decoders.picture import Picture
from texcore.files.density import Dpi, scaled
from texcore.files.destination import require_not_an_input
from texcore.files.formats import WRITABLE, format_from_name
from texcore.files.formats.jpeg import JPEG
from texcore.files.formats.tiff import TIFF
from texcore.files.srgb import to_srgb
from texcore.imageops.fitting import fitted_map
from texcore.pixels.arrays import require_finite, require_size
from texcore.pixels.conversion import in_common_form
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from texcore.methods.loading import Model


@dataclass
class Source:
    """An input image, which may have masks and maps of its own size."""

    path: str
    image: Array
    hole: Array | None = None  # True at the pixels whose values are never read

    def ignore(self, pixels: Array) -> None:
        self.hole = pixels if self.hole is None else self.hole | pixels

    def require_known(self, image: Array, path: str) -> None:
        """Refuse an image that has NaN or infinite values outside the hole."""
        if self.hole is None:
            require_finite(image, path)
        elif image.dtype.kind == "f":
            require_finite(image[~self.hole], f"the known part of {path}")


def paired(
    option: str, paths: Sequence[str], sources: Sequence[Source]
) -> list[tuple[str, Source]]:
    """Pair each of an option's files with the input that it belongs to."""
    if len(paths) != len(sources):
        names = ", ".join(source.path for source in sources)
        raise InputError(
            f"{option} needs one file for each input ({names}), and has {len(paths)}: "
            + ", ".join(paths)
        )
    return list(zip(paths, sources, strict=True))


def common_shape(size: tuple[int, ...], images: Sequence[Array]) -> tuple[int, ...]:
    """The shape of an output of this height and width, with the channels these images share."""
    corners = in_common_form([image[:1, :1] for image in images], "input")
    return size[:2] + corners[0].shape[2:]


class Job:
    """Keeps track of files, so that no output replaces an input or another output.

    Read every input, then reserve every output, and only then start the work. A bad file name is
    then reported at once. `say` receives each line that the user should see.
    """

    def __init__(self, say: Callable[[str], object]) -> None:
        self.say = say
        self.keep_palette: bool | None = None  # by default, where the inputs have one
        self.blend_requested = False  # whether to blend even within a small palette
        self.dpi: Dpi | None = None  # of the outputs: the first input's, scaled as it is
        self._tags: dict[str, ColourTags] = {}
        self._palettes: dict[str, Array | None] = {}
        self._reserved: set[str] = set()
        self._in_the_way: set[str] = set()

    @property
    def inputs(self) -> list[str]:
        """The paths that have been read so far."""
        return list(self._tags)

    def option_name(self, option: str) -> str:
        """What messages call an option. A front end overrides this to use its own names."""
        return option

    def read(self, path: str, *, finite: bool = True) -> Array:
        picture = files.read_picture(path)
        if not self._tags:
            self.dpi = picture.dpi
        image, self._tags[path], self._palettes[path] = (
            picture.pixels,
            picture.tags,
            picture.palette,
        )
        if finite:
            require_finite(image, path)
        return image

    def read_model(self, path: str) -> Model:
        model = texcore.load_model(path)
        self._tags[path] = ColourTags(model.icc_profile)
        self.dpi = model._dpi
        return model

    def profile_for(self, output: str, path: str) -> bytes | None:
        """An input's ICC profile, for an output that holds no other colour tags."""
        tags = self._tags[path]
        kept, _ = fit_tags(tags, 3, TIFF)
        if tags.besides_profile() and (tags.cicp or not kept.profile):
            message = f"{output} {tag_loss(tags.besides_profile())}"
            warnings.warn(message, UserWarning, stacklevel=2)
        return tags.profile or kept.profile

    def palette_of(self, path: str) -> Array | None:
        return self._palettes.get(path)

    def source(self, path: str) -> Source:
        return Source(path, self.read(path))

    def read_over(self, path: str, source: Source, *, is_map: bool = False) -> Array:
        """Read a mask, which must have the size of `source`, or a map, which is brought to it."""
        image = self.read(path, finite=False)
        if is_map:
            image = fitted_map(image, source.image.shape, path, source.path)
        require_size(image, source.image.shape, path, source.path)
        source.require_known(image, path)
        return image

    def reserve(self, path: str | None, shape: tuple[int, ...]) -> None:
        """Refuse an output that cannot be written, or that would replace an input or output."""
        if path is None:
            return
        files.check_output(path, inputs=self._tags, shape=shape)
        self.claim(path)

    def claim(self, path: str) -> None:
        """Reserve a path that has been checked, and note whether a file is there already."""
        if os.path.exists(path):
            self._in_the_way.add(path)
        place = os.path.normcase(os.path.realpath(path))
        if place in self._reserved:
            raise InputError(f"cannot write {path}: two outputs have that name")
        self._reserved.add(place)

    def reserve_labels(self, path: str | None, shape: tuple[int, ...]) -> None:
        self.reserve(path, (*shape[:2], 3))
        if path is not None and format_from_name(path) is JPEG:
            raise InputError(f"cannot write {path}: JPEG would mix the labels' colours; use PNG")

    def reserve_model(self, path: str) -> None:
        require_writable(path)
        require_not_an_input(path, self._tags)
        if any(path.lower().endswith(tuple(known.extensions)) for known in WRITABLE):
            raise InputError(f"cannot write {path}: a model is not an image, so name it .npz")
        self.claim(path)

    def reserve_page(self, path: str) -> None:
        require_writable(path)
        require_not_an_input(path, self._tags)
        if not path.lower().endswith((".html", ".htm")):
            raise InputError(f"cannot write {path}: the report is a web page, so name it .html")
        self.claim(path)

    def write(
        self, path: str, image: Array, colours_of: str | None = None, palette: Array | None = None
    ) -> None:
        """Write an image, with the colour tags of the input whose path is `colours_of`."""
        self._write(path, image, self._tags.get(colours_of or ""), self.dpi, palette)

    def write_diagram(self, path: str, image: Array) -> None:
        """Write a picture that explains a result, and has no size on paper."""
        self._write(path, image, None, None)

    def rescale(self, across: float, down: float) -> None:
        """Say that the outputs from now on have this many times the pixels to an inch."""
        self.dpi = scaled(self.dpi, across, down)

    def write_for_viewing(self, path: str, image: Array, colours_of: str) -> None:
        """As `write`, but linear light becomes sRGB for a format that has no floats."""
        tags = self._tags.get(colours_of) or ColourTags()
        if image.dtype.kind == "f" and "float32" not in format_from_name(path).dtypes:
            image, tags = to_srgb(Picture(image, tags)), ColourTags()
        self._write(path, image, tags, self.dpi)

    def _write(
        self,
        path: str,
        image: Array,
        tags: ColourTags | None,
        dpi: Dpi | None,
        palette: Array | None = None,
    ) -> None:
        files.write_picture(path, image, tags, palette, dpi)
        self.say_written(path, f"{image.shape[1]}x{image.shape[0]}")

    def say_written(self, path: str, details: str) -> None:
        replaced = ", in place of the one that was there" * (path in self._in_the_way)
        self.say(f"wrote {path} ({details}){replaced}")

    def tell_trend(self, options: Mapping[str, Any]) -> None:
        if (trend := options.get("trend", "none")) != "none":
            self.say(f"followed the exemplar's {trend} trend: pass --trend none to ignore it")

    def tell_seed(self, seed: int) -> None:
        self.say(f"used seed {seed}")
