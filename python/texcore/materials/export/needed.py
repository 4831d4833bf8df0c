"""The maps that a layout or a pack has a channel for, and that the material lacks."""

from __future__ import annotations

import warnings

from texcore.materials.channels import packing_of, roles_in
from texcore.materials.completing import Surface, derived, is_flat
from texcore.materials.export.export import Export
from texcore.runtime.threads import thread_count


def with_needed_maps(export: Export, surface: Surface) -> Export:
    """Derives those that follow from the relief, and warns of them and of any that stay flat."""
    held = (role for texture in export.textures for role in roles_in(texture.packing))
    asked = {role for words in export.pack.values() for role in roles_in(packing_of(words))}
    # With no metallic map a material is not metal, so a layout's black channel is the true one.
    missing = [
        role
        for role in dict.fromkeys(held)
        if role not in export.maps and (role != "metallic" or role in asked)
    ]
    if not missing:
        return export
    # White occlusion is harmless, so it is derived only for a pack that names it.
    roles = [role for role in missing if role != "occlusion" or role in asked]
    made = derived(surface, roles, thread_count())
    maps = {role: image for role, image in made.maps.items() if not is_flat(image)}
    notes = [f"its {role} is {made.sources[role]}" for role in maps]
    notes += [f"its {role} is written flat" for role in missing if role not in maps]
    owner = "pack" if export.pack else f"{export.layout} layout"
    message = f"the {owner} needs maps that the material lacks: {'; '.join(notes)}"
    warnings.warn(message, stacklevel=4)
    return export._replace(
        maps={**export.maps, **maps}, dimensions=export.dimensions._replace(depth=made.depth)
    )
