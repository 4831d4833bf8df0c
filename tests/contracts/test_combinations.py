"""Seeded random combinations of options, over the four jobs that place patches."""

import numpy as np
import pytest

import texcore
from textures import blobs, box_mask, noise


def random_call(job, seed):
    """The arguments, the options and the output's height and width."""
    rng = np.random.default_rng([seed, len(job)])

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def sides(low, high):
        return tuple(rng.integers(low, high, 2).tolist())

    channels, dtype = pick((), (1,), (3,), (4,)), pick("u1", "u2", "f2", "f4", "f8", "i4")
    count = 1 if job == "make_tileable" else pick(1, 1, 2, 3)
    images = [blobs(sides(24, 44) + channels, seed=i).astype(dtype) for i in range(count)]
    donors = images[1:] if job == "inpaint" and count > 1 else images
    masks = [~box_mask(image.shape, (3, 7), (2, 9)) for image in donors]
    normals = [noise((*image.shape[:2], 3)) for image in images]
    patch_size, overlap = pick((None, None), (None, None), (None, 4), (8, 4), (9, None), (5, 1))
    options = {
        "patch_size": patch_size,
        "overlap": overlap,
        "preset": pick("tuned", "tuned", "paper"),
        "tolerance": pick(0, 0.1, 2),
        "blend": pick(None, True, False),
        "refine": pick(None, True, False, 2),
        "augment": pick(None, None, "mirror", "flips", "turns", "all"),
        "sample_mask": pick(None, masks),
        "maps": pick((), [texcore.Map(normals, 0.5, "directx")]),
    }
    shape = pick(sides(1, 6), sides(6, 50), sides(6, 50))
    if job == "quilt":
        options |= {"tileable": pick(True, False), "feather": pick(True, False)}
        return (images, shape), options | {"blocks": pick("cut", "cut", "matched", "random")}, shape
    if job == "transfer":
        pair = normals, noise(shape)
        options |= {"tileable": pick(True, False), "iterations": pick(1, 2, 4)}
        options["correspondence"] = pick("luminance", "blurred", "orientation", pair)
        return (images, noise(shape)), options, shape
    shape = images[0].shape[:2]
    if job == "make_tileable":
        return (images[0],), options | {"border": pick(None, 1, 5, 12)}, shape
    mask = box_mask(shape, (pick(0, 9), 20), (pick(18, 21), pick(23, 44)))
    return (images[0], mask), options | {"exemplar": images[1:] or None}, shape


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("job", ["quilt", "make_tileable", "inpaint", "transfer"])
def test_options_combine_and_threads_do_not_matter(job, seed):
    arguments, options, shape = random_call(job, seed)
    method = getattr(texcore, job)
    reports = []
    first = method(
        *arguments, **options, rng=seed, threads=1, progress=lambda *r: reports.append(r)
    )
    assert reports == sorted(reports)
    assert reports[-1][0] == reports[-1][1]
    like = arguments[0][0] if isinstance(arguments[0], list) else arguments[0]
    assert (first.image.shape, first.image.dtype) == (shape + like.shape[2:], like.dtype)
    assert np.isfinite(first.image).all()
    repeated = {name: value for name, value in first.options.items() if name != "shape"}
    again = method(*arguments, **repeated, threads=(2, 8)[seed % 2])
    assert again.image.tobytes() == first.image.tobytes()
