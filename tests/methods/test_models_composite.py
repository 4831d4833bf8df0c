import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from test_models import loaded_or_refused, refusal, scrambled

import texcore
from textures import blobs, checkerboard

SAVED = Path(__file__).parents[1] / "saved" / "composite-v1.npz"  # never to be regenerated
SMALL = {"clique_length": 3, "rounds": 2, "rng": 1}
HALVES = np.indices((32, 40))[1] // 20


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def edited(options=(), **changes):
    with np.load(SAVED) as file:
        arrays = dict(file)
    header = json.loads(arrays["header"].tobytes())
    header["options"].update(options)
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    np.savez("m.npz", **arrays | {name: change(arrays[name]) for name, change in changes.items()})
    return "m.npz"


def with_value(place, value):
    def change(array):
        array[place] = value
        return array

    return change


@pytest.mark.parametrize(
    ("exemplar", "options"),
    [
        (blobs(), {}),
        (blobs(), {"labels": HALVES * 7 - 2, "split": True, "interactions": False}),
        (
            blobs(),
            {"labels": np.array([[9, 200, 9], [250, 0, 0]], "u1")[HALVES], "preset": "paper"},
        ),
        (np.asfortranarray(blobs((32, 40, 4)).astype(">u2") * 200), {"labels": HALVES > 0}),
        (blobs((32, 40)) * 1e30 - 1e31, {"labels": HALVES / 2}),
        (blobs((20, 24, 1)).astype(np.float16), {"subtextures": 1}),
        (blobs((20, 24)).astype(np.int64) - 9, {}),
        (checkerboard() > 0, {}),
        (np.zeros((1, 1, 3), np.uint8), {}),
    ],
)
def test_a_loaded_model_gives_the_same_bytes(exemplar, options):
    model = texcore.CompositeModel.fit(exemplar, **SMALL, **options)
    model.save("model")
    loaded = texcore.load_model("model")
    assert (loaded.options, loaded.exemplar_shape) == (model.options, exemplar.shape)
    for layout in (None, model.label_image()):
        ours, theirs = (m.synthesize(layout=layout, sweeps=3, rng=3) for m in (model, loaded))
        assert ours.image.dtype == theirs.image.dtype
        assert np.array_equal(ours.image, theirs.image)
        assert np.array_equal(ours.labels, theirs.labels)
    assert np.array_equal(loaded.label_image(theirs.labels), model.label_image())
    loaded.save("again")
    assert Path("again").read_bytes() == Path("model").read_bytes()


def test_version_1_opens_whole():
    """Its exemplar is dark on the left and bright on the right."""
    model = texcore.load_model(SAVED)
    assert model.options == {**SMALL, "interactions": True, "preset": "tuned"}
    assert (model.icc_profile, model.exemplar_shape) == (b"profile", (32, 40, 2))
    assert np.array_equal(model.labels, HALVES)
    image = model.synthesize(layout=1 - HALVES, rng=1).image
    assert image[:, :20].mean() == pytest.approx(198, abs=8)
    assert image[:, 20:].mean() == pytest.approx(74, abs=8)


def test_label_image_refuses_an_unknown_label():
    with pytest.raises(ValueError, match=r"label 2.*\[0, 1\]"):
        texcore.load_model(SAVED).label_image(HALVES + 1)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"options": {"clique_length": 65}}, "clique_length must be from 1 to 64"),
        ({"options": {"interactions": "yes"}}, "interactions must be"),
        ({"options": {"level_low": 1e300, "level_step": 1e-300}}, "too small"),
        ({"labels": with_value((0, 0), 2)}, "labels must hold finite values from 0 to 1"),
        ({"labels": lambda a: a * 0}, "every label"),
        ({"labels": lambda a: a[:0]}, "every label"),
        ({"labels": lambda a: a[0]}, "labels must have shape"),
        ({"key": lambda a: a * 0}, "different colours"),
        ({"key": lambda a: np.arange(17)[None]}, "1 to 16"),
        ({"parents": lambda a: a[::-1]}, "parents must start"),
        ({"parents": lambda a: a[:1]}, "parents must start"),
        ({"parents": lambda a: np.tile(a, 9)}, "16 at most"),
        ({"parents": lambda a: a + 1}, "parents must hold"),
        ({"range": lambda a: a[:, ::-1]}, "the least and then"),
        ({"range": lambda a: a[:, :1]}, "two pixels"),
        ({"range": lambda a: a[..., 0]}, "band_axes must have shape"),
        ({"band_axes": lambda a: a[:0]}, "1 to 2 bands"),
        ({"band_mean": lambda a: a * np.nan}, "finite"),
        ({"band_values": lambda a: a[:, 1:]}, "band_values must have shape"),
        ({"types": with_value((0, 0), 2)}, "labels below 2"),
        ({"types": with_value((0, 1), -1)}, "labels below 2"),
        ({"types": with_value((0, 2), 2)}, "bands below 2"),
        ({"types": with_value(np.s_[0, 3:], 0)}, "offsets"),
        ({"types": with_value((0, 3), -1)}, "offsets"),
        ({"types": with_value((0, 4), 65)}, "from -64 to 64"),
        ({"types": lambda a: a[[0] * len(a)]}, "must all differ"),
        ({"types": lambda a: a[1:]}, "difference must have shape"),
        ({"marginal": lambda a: a[1:]}, "marginal must have shape"),
        ({"same_pixel": lambda a: a[:0]}, "same_pixel must have shape"),
        ({"marginal": lambda a: -a}, "from 0 to 1"),
        ({"difference": lambda a: a / 2}, "sum to 1"),
    ],
)
def test_wrong_content_is_refused(edit, cause):
    assert cause in refusal(edited(**edit))


@pytest.mark.parametrize("tileable", [False, True])
def test_the_longest_offsets_work_on_a_tiny_output(tileable):
    model = texcore.load_model(edited(types=with_value(np.s_[:2, 3:], [(64, -64), (0, 64)])))
    result = model.synthesize((3, 2), tileable=tileable, sweeps=2, rng=0)
    assert result.image.shape == (3, 2, 2)
    assert np.isfinite(result.energy).all()


def test_damage_under_sound_checksums_is_refused_or_usable():
    with zipfile.ZipFile(SAVED) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    rng, usable = np.random.default_rng(0), 0
    for trial, victim in enumerate(list(members) * 8):
        kept = 128 * (trial // len(members) % 2)  # every other pass spares the array's own header
        damaged = members[victim][:kept] + scrambled(members[victim][kept:], rng, 300)
        with zipfile.ZipFile("m.npz", "w") as archive:
            for name, content in (members | {victim: damaged}).items():
                archive.writestr(name, content)
        if model := loaded_or_refused("m.npz"):
            result = model.synthesize((8, 8), sweeps=2, rng=0, threads=1)
            assert np.isfinite(result.energy).all()
            usable += 1
    assert 0 < usable < 4 * len(members)


def test_a_saved_model_with_shades_still_opens_whole():
    model = texcore.load_model(SAVED.with_name("composite-v1-shades.npz"))  # never regenerated
    assert (len(np.unique(model.labels)), len(model._regions.shade_of)) == (2, 3)
    assert len(model._learned.coherence) == 5


def test_a_saved_model_with_a_trend_still_opens_whole():
    model = texcore.load_model(SAVED.with_name("composite-v2-trend.npz"))  # never regenerated
    image = model.synthesize((48, 64), sweeps=10, rng=0).image
    assert model.options["trend"] == "vertical"
    assert image[:10, :, 2].min() > 200 > image[30:, :, 2].max()
