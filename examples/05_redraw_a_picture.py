"""
Redraw a picture
================

Redraw a portrait in patches of gravel."""

import skimage.data

import texcore

gravel = skimage.data.gravel()[:400:2, :400:2]
face = skimage.data.astronaut()[15:215, 125:325]

# The output is larger than the target, so that the eyes and mouth are larger than the stones.
texcore.transfer(gravel, face, (600, 600), rng=1).save("face.png")
