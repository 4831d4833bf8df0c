import numpy as np
import pytest

import texcore
from textures import blobs, noise


@pytest.mark.parametrize("wanted", [0, 1])
def test_a_subtexture_that_the_layout_hardly_uses_does_not_creep_in(wanted):
    labels = (np.indices((96, 120))[1] < 45).astype(int)
    exemplar = np.uint8(150 * labels + 0.3 * blobs(labels.shape))
    layout = np.full((300, 300), wanted)
    layout[:30, :30] = 1 - wanted
    result = texcore.composite(exemplar, labels=labels, layout=layout, fill="quilt", rng=0)
    assert np.mean(result.apply(labels) != layout) < 0.005


@pytest.mark.parametrize("fill", ["gibbs", "quilt"])
def test_a_painted_material_has_all_of_its_shades(fill, tmp_path):
    is_rock = np.indices((128, 128))[1] < 80
    is_light = np.kron(blobs((32, 32)) > 128, np.ones((4, 4), bool))
    colours = np.where(is_rock[..., None], 70 + 110 * is_light[..., None], (40, 150, 20))
    exemplar = np.uint8(colours + noise((128, 128, 3)) // 16)
    texcore.CompositeModel.fit(exemplar, labels=is_rock, rounds=0, rng=1).save(tmp_path / "m.npz")
    model = texcore.load_model(tmp_path / "m.npz")
    options = {"exemplar": exemplar} if fill == "quilt" else {"sweeps": 3}
    result = model.synthesize(layout=np.ones((96, 96), bool), fill=fill, rng=1, **options)
    assert len(np.unique(model.labels)) == 2
    assert len(np.unique(result.labels)) == 1
    light = result.image[..., 0] > 130
    assert 0.25 < light.mean() < 0.75
    assert np.mean(light[1:] != light[:-1]) < 0.1  # in areas, and not as speckle


def test_a_flat_grey_exemplar_gives_that_grey():
    assert (texcore.composite(np.full((40, 40), 7, np.uint8), rng=0).image == 7).all()
