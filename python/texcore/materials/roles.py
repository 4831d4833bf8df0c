"""Which file of a set has which role, told from the names alone."""

from __future__ import annotations

import posixpath
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from texcore.files.file_format import extension_of
from texcore.files.formats import READABLE_EXTENSIONS
from texcore.materials.channels import KINDS, packing_of, roles_in
from texcore.materials.file_names import PREVIEW_WORDS, UNUSED_WORDS, FileName, Reading, Words
from texcore.runtime.errors import InputError

_FORMATS = (".png", ".tif", ".tiff", ".tga", ".exr")  # the better first, and then any other
_MOST_LISTED = 8


class MapFile(NamedTuple):
    name: FileName
    kind: str
    depth: int = 0

    @property
    def path(self) -> str:
        return self.name.path

    @property
    def roles(self) -> list[str]:
        return roles_in(packing_of(self.kind))


def is_picture(path: str) -> bool:
    return extension_of(path) in READABLE_EXTENSIONS


def listed(paths: Iterable[str]) -> str:
    names = sorted(paths)
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def holds_a_set(paths: Sequence[str]) -> bool:
    """Whether these are maps of materials, and not separate photos."""
    names = [FileName.of(path) for path in paths if is_picture(path)]
    for material, files in _by_material(names).items():
        if "normal" in _kinds(files) and "color" in _kinds(files):
            return True
        # Photos may well be called wood and rough_wood, but a map's role follows the name.
        kinds = _kinds(file for file in files if file.name.words[: len(material)] == material)
        if kinds > {"color"} and (len(kinds) > 2 or len(names) == 2):
            return True
    return False


def map_files(paths: Sequence[str], color: str | None, source: str) -> list[MapFile]:
    """The maps of the one material among `paths`, or of the one whose colour map is `color`."""
    groups = _by_material([FileName.of(path) for path in paths if is_picture(path)])
    owners = [name for name, files in groups.items() if color in {file.path for file in files}]
    if not owners:
        owners = _materials(groups)
    if len(owners) > 1:
        examples = listed(
            min(groups[name], key=lambda file: "color" not in file.roles).path for name in owners
        )
        raise InputError(
            f"{source} holds several materials ({examples}): "
            "give each its own folder, or choose one by naming the file for the role color"
        )
    if not owners:
        return []
    main = owners[0]
    found = list(groups[main])
    for name, files in groups.items():
        is_another = "color" in _kinds(files) and "color" in _kinds(groups[main])
        is_another = is_another and (len(_kinds(files)) > 1 or color is not None)
        if name != main and _is_related(name, main) and not (is_another or _is_unused(name, main)):
            taken = _kinds(groups[main]) - {"color"}
            # A picture that bears only the material's name is a preview.
            maps = [file for file in files if not set(file.name.words) <= set(main)]
            found += [file for file in maps if not _kinds([file]) <= taken]
    return found


def other_maps(paths: Sequence[str], color: MapFile, known: Collection[str]) -> dict[str, str]:
    """The paths of the material's maps that have no role, by what their names add to its name."""
    material = next(
        (r.material for r in color.name.readings if r.kind == color.kind), color.name.words
    )
    found: dict[str, FileName] = {}
    for name in (FileName.of(path) for path in paths if is_picture(path) and path not in known):
        own = [word for word in name.words if word not in material]
        is_of_it = set(material) <= set(name.words) and (bool(material) or bool(name.readings))
        is_beside = posixpath.dirname(name.path) == posixpath.dirname(color.path)
        label = "_".join(own)
        if (
            is_of_it
            and (is_beside or name.readings)
            and own
            and not PREVIEW_WORDS & set(own)
            and not label.isdigit()
        ):
            found[label] = max(found.get(label, name), name, key=lambda each: each.resolution)
    return {label: name.path for label, name in found.items()}


def best_for(role: str, files: Sequence[MapFile], source: str) -> MapFile | None:
    """The file to take a role from. Raises ValueError if nothing decides between two."""

    def rank(file: MapFile) -> tuple[int, ...]:
        kind, name = KINDS.index(file.kind if file.kind in KINDS else "mask"), file.name
        convention = ("opengl", None, "directx").index(name.convention)
        return kind, -name.resolution, convention, -file.depth, name.variant

    def format_rank(file: MapFile) -> int:
        extension = extension_of(file.path)
        return _FORMATS.index(extension) if extension in _FORMATS else len(_FORMATS)

    able = [file for file in files if role in file.roles]
    if not able:
        return None
    best = [file for file in able if rank(file) == min(map(rank, able))]
    if len({file.name.words for file in best}) > 1:
        raise InputError(
            f"{source} has several files that could be the {role} map "
            f"({listed(file.path for file in best)}): name the file for the role {role}"
        )
    return min(best, key=format_rank)


def _by_material(names: Sequence[FileName]) -> dict[Words, list[MapFile]]:
    """A role's word may be part of a material's name, so take the reading that most files share."""
    kinds: dict[Words, set[str | None]] = defaultdict(set)
    for name in names:
        for reading in name.readings:
            kinds[reading.material].add(reading.kind)

    def support(reading: Reading) -> float:
        """Alone, a name with several roles is packed. In a set, all may share a word like metal."""
        count = len(kinds[reading.material])
        return count + 0.5 * (count == 1 and len(roles_in(packing_of(reading.kind or ""))) > 1)

    groups: dict[Words, list[MapFile]] = defaultdict(list)
    plain = []
    for name in names:
        best = max(name.readings, key=support, default=None)
        if best is None or len(kinds[name.words]) >= max(support(best), 2):
            plain.append(name)
        elif best.kind is not None:
            groups[best.material].append(MapFile(name, best.kind, best.depth))
    for name in plain:  # wall.png beside wall_n.png; a download's preview names no resolution
        files = groups.get(name.words, [])
        if files and "color" not in _kinds(files) and name.resolution == files[0].name.resolution:
            files.append(MapFile(name, "color"))
    return dict(groups)


def _materials(groups: Mapping[Words, list[MapFile]]) -> list[Words]:
    """The names that stand for a material of their own, the fullest first."""
    names = sorted(
        groups,
        key=lambda name: (len(PREVIEW_WORDS & set(name)), -len(_kinds(groups[name])), len(name)),
    )
    found = names[:1]
    for name in names[1:]:
        main, kinds = found[0], _kinds(groups[name])
        if PREVIEW_WORDS & set(name) - set(main):
            continue
        if len(kinds) == 1 and (kinds != {"color"} or _is_unused(name, main)):
            continue
        both_have_color = "color" in kinds & _kinds(groups[main])
        if not _is_related(name, main) or (both_have_color and len(kinds) > 1):
            found.append(name)
    # A set's own subfolder may hold another, such as an earlier result.
    folders = {name: posixpath.dirname(groups[name][0].path) + "/" for name in found}
    whole = [name for name in found if _kinds(groups[name]) > {"color"}]
    return [
        name
        for name in found
        if not any(_is_inside(folders[name], folders[other]) for other in whole)
    ]


def _is_inside(folder: str, other: str) -> bool:
    return folder != other and (other == "/" or folder.startswith(other))


def _kinds(files: Iterable[MapFile]) -> set[str]:
    """A file that holds the colour, or the normals, counts as that."""
    return {next((r for r in file.roles if r in ("color", "normal")), file.kind) for file in files}


def _is_related(name: Words, other: Words) -> bool:
    return set(name) <= set(other) or set(other) <= set(name)


def _is_unused(name: Words, main: Words) -> bool:
    """Whether a word such as specular sets these files apart from the material's own."""
    return bool(UNUSED_WORDS & set(name) - set(main))
