"""
Redraw a picture
================

Redraw a portrait in patches of gravel."""

import skimage.data

import texcore

gravel = skimage.data.gravel()[:192, :192]
face = skimage.data.astronaut()[:256, 100:356]

# A lower alpha gives a closer likeness, and a higher one a cleaner texture.
texcore.transfer(gravel, face, alpha=0.3, rng=1).save("face.png")
