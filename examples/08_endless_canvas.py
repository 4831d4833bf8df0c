"""
Endless canvas
==============

Take windows from a texture that has no edge."""

import numpy as np
import skimage.data

import texcore

canvas = texcore.Canvas(skimage.data.gravel()[:128, :128], rng=1)

# Top, left, height and width. A far window costs no more than a near one.
far = canvas.region(10**9, 10**9, 200, 300)
texcore.imwrite("far.png", far)

# Windows agree wherever they overlap, in whatever order or process they are made.
assert np.array_equal(canvas.region(10**9 + 100, 10**9, 100, 300), far[100:])
