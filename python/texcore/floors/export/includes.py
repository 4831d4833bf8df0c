"""The files that a user includes in a shader of their own: GLSL, HLSL, and HLSL for Unreal."""

from __future__ import annotations

from texcore.floors.export.layers import FloorExport, shader_text


def include_files(floor: FloorExport) -> dict[str, bytes]:
    """The code is the same for every floor. The comments above it have this one's numbers."""
    numbers = _numbers(floor)
    glsl, hlsl = (shader_text(f"lookup.{language}") for language in ("glsl", "hlsl"))
    texts = {
        "glsl": _usage("glsl", floor, numbers) + glsl,
        "hlsl": _usage("hlsl", floor, numbers) + hlsl + shader_text("shader_graph.hlsl"),
        "ush": _usage("ush", floor, numbers) + hlsl,
    }
    return {f"{floor.name}.{end}": text.encode() for end, text in texts.items()}


def _numbers(floor: FloorExport) -> dict[str, str]:
    def listed(values: tuple[float, ...]) -> str:
        return ", ".join(f"{value:.5f}" for value in values)

    numbers = {"repeats": f"{floor.repeats}.0", "tiling": listed(floor.first.tiling or (1, 1))}
    if floor.overlay:
        numbers |= {"scale": listed(floor.overlay.scale), "levels": listed(floor.overlay.levels)}
    return numbers


def _usage(end: str, floor: FloorExport, numbers: dict[str, str]) -> str:
    """A template's paragraph on the second material is left out for a floor that has none."""
    blanks = {"scale": "", "levels": ""}
    paragraphs = shader_text(f"usage.{end}", **blanks | numbers).split("//\n")
    kept = [text for text in paragraphs if floor.overlay or "second" not in text.lower()]
    return "//\n".join(kept) + "\n"
