"""
Make a tile
===========

Two ways to a texture that repeats without a seam."""

import numpy as np
import skimage.data

import texcore

photo = skimage.data.grass()[:192, :192]

# A new tile, of any size.
texcore.quilt(photo, (256, 384), tileable=True, rng=1).save("grown.png")

# The photo itself, with only its borders remade. Four copies show that they meet.
tile = texcore.make_tileable(photo, border=40, rng=1).image
texcore.imwrite("lawn.png", np.tile(tile, (2, 2)))
