"""
From photo to floor
===================

Take a photo to a tile, a material and a floor whose repeat is hidden."""

import skimage.data

import texcore

material = texcore.Material.from_photo(skimage.data.brick(), relief=3, rng=1)
print(material.findings.summary, *material.doubts)
texcore.imwrite("lit.png", material.preview())

# floor.save("wall/") would write the maps, the offset map and the shaders for an engine.
floor = texcore.detile(material, repeats=4, rng=1)
texcore.imwrite("floor.png", floor.render((768, 768)))
