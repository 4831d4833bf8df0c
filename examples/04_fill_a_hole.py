"""
Fill a hole
===========

Remove a blemish from a photo."""

import numpy as np
import skimage.data

import texcore

photo = skimage.data.brick()
rows, cols = np.ogrid[:512, :512]
mask = np.hypot(rows - 250, cols - 260) < 40  # True where to fill

# The hidden pixels are never read, and the others are kept exactly.
mended = texcore.inpaint(photo, mask, rng=1)
assert np.array_equal(mended.image[~mask], photo[~mask])
mended.save("mended.png")
