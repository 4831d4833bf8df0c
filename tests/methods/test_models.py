import io
import json
import os
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import texcore
from texcore.pixels.normalization import Normalization
from textures import blobs, checkerboard

SAVED = Path(__file__).parents[1] / "saved" / "variational-v1.npz"  # never to be regenerated
SMALL = {"patch_size": 4, "atoms": 8, "scales": 2, "rng": 1}


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def grown(model):
    return model.synthesize((20, 24), iterations=2, rng=3).image


def edited(header=(), options=(), **changes):
    """A copy of the saved model with sound checksums. An array changed to None is dropped."""
    with np.load(SAVED) as file:
        arrays = dict(file)
    fields = json.loads(arrays["header"].tobytes())
    fields["options"].update(options)
    arrays["header"] = np.frombuffer(json.dumps(fields | dict(header)).encode(), np.uint8)
    arrays |= {name: change and change(arrays[name]) for name, change in changes.items()}
    np.savez_compressed("m.npz", **{name: a for name, a in arrays.items() if a is not None})
    return "m.npz"


def refusal(path, kind=OSError):
    with pytest.raises(kind) as caught:
        texcore.load_model(path)
    message = str(caught.value)
    assert path in message
    assert "\n" not in message
    return message


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize(
    "exemplar",
    [
        blobs(),
        np.asfortranarray(blobs((20, 24, 4)).astype(">u2") * 200),
        blobs((20, 24)) * 1e30 - 1e31,
        blobs((20, 24, 1)).astype(np.float16),
        checkerboard() > 0,
        np.zeros((16, 16), np.uint8),
    ],
)
def test_a_loaded_model_gives_the_same_bytes(exemplar, binary):
    model = texcore.VariationalModel.fit(exemplar, binary=binary, preset="paper", **SMALL)
    model.save("model")
    loaded = texcore.load_model("model")
    assert loaded.options == model.options
    assert grown(loaded).dtype == grown(model).dtype
    assert np.array_equal(grown(loaded), grown(model))
    loaded.save("again")
    assert sorted(os.listdir()) == ["again", "model"]
    assert Path("again").read_bytes() == Path("model").read_bytes()


def test_version_1_opens_whole():
    model = texcore.load_model(SAVED)
    assert model.options == {**SMALL, "sparsity": 2, "binary": False, "preset": "tuned"}
    assert model.icc_profile == b"profile"
    with np.load(SAVED) as file:
        exemplar = file["exemplar"]
        assert np.array_equal(model._exemplar, exemplar)
        assert np.array_equal(model._fit.dictionaries, file["dictionaries"])
        assert np.array_equal(model._fit.uses, file["uses"])
    image = grown(model)
    assert (image.shape, image.dtype) == ((20, 24, 3), np.uint8)
    assert image.std() == pytest.approx(exemplar.std(), rel=0.1)
    assert np.abs(np.diff(image.astype(int), axis=0)).mean() < 0.6 * image.std()  # noise has 1.1


def test_binary_atoms_follow_a_change_of_normalization(monkeypatch):
    model = texcore.VariationalModel.fit(blobs(), binary=True, **SMALL)
    model.save("m.npz")
    monkeypatch.setattr(Normalization, "of", lambda images: Normalization(-10, 2, False))
    atoms = texcore.load_model("m.npz")._fit.dictionaries
    assert np.allclose(2 * atoms - 10, model._fit.dictionaries, atol=1e-3)


def test_a_failed_save_keeps_the_older_file():
    model = texcore.load_model(SAVED)
    Path("m.npz").write_bytes(b"older")
    unwritable = replace(model._fit, uses=np.array([None]))
    with pytest.raises(ValueError, match="pickle"):
        replace(model, _fit=unwritable).save("m.npz")
    assert os.listdir() == ["m.npz"]
    assert Path("m.npz").read_bytes() == b"older"


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"header": {"version": 3}}, "version 3, newer than 2: upgrade"),
        ({"header": {"kind": "neural"}}, "unknown kind of model, 'neural'"),
        ({"header": {"format": "other"}}, "not a texcore model"),
        ({"header": {"options": []}}, "kind or options"),
        ({"header": {"options": {}}}, "is missing"),
        ({"options": {"sparsity": 9}}, "sparsity must be from 1 to 8"),
        ({"options": {"binary": True}}, "sparsity must be from 1 to 1"),
        ({"options": {"atoms": 9}}, "dictionaries must have shape"),
        ({"options": {"scales": "2"}}, "scales must be a whole number"),
        ({"options": {"level_step": 0}}, "level_step must be"),
        ({"options": {"binary": True, "sparsity": 1, "level_step": 1e308}}, "do not suit"),
        ({"exemplar": lambda a: a[:4]}, "patch_size must be from 1 to 2"),
        ({"exemplar": lambda a: a[..., :2]}, "dictionaries must have shape"),
        ({"exemplar": lambda a: a * np.nan}, "NaN"),
        ({"exemplar": lambda a: a.astype(object)}, "plain numbers"),
        ({"dictionaries": lambda a: a * np.nan}, "finite"),
        ({"dictionaries": lambda a: a * 0}, "length 1"),
        ({"dictionaries": lambda a: a.astype(float)}, "must hold float32"),
        ({"uses": lambda a: -a}, "uses must hold finite values from 0"),
        ({"uses": None}, "uses is missing"),
    ],
)
def test_wrong_content_is_refused(edit, cause):
    assert cause in refusal(edited(**edit))


def test_another_byte_order_and_layout_are_read():
    path = edited(dictionaries=lambda a: np.asfortranarray(a.astype(">f4")))
    assert np.array_equal(grown(texcore.load_model(path)), grown(texcore.load_model(SAVED)))


def test_foreign_files_are_refused():
    np.savez("other.npz", values=np.arange(3))
    texcore.imwrite("photo.png", blobs())
    Path("empty").touch()
    os.mkdir("folder")
    for path in ("other.npz", "photo.png", "empty"):
        assert "not a texcore model" in refusal(path)
    assert "not a regular file" in refusal("folder")
    refusal("gone.npz", FileNotFoundError)


def test_huge_claims_are_refused(monkeypatch):
    header = io.BytesIO()
    claim = {"descr": "<i8", "fortran_order": False, "shape": (2**40,)}
    np.lib.format.write_array_header_1_0(header, claim)
    with zipfile.ZipFile(edited(uses=None), "a") as archive:
        archive.writestr("uses.npy", header.getvalue())
    assert "not the size that its header claims" in refusal("m.npz")
    monkeypatch.setenv("TEXCORE_MEMORY_GB", "0.001")
    assert "GB of memory" in refusal(edited(uses=lambda a: np.zeros(10**6, "u1")), ValueError)


def test_a_truncated_file_is_refused():
    content = SAVED.read_bytes()
    for length in range(2, len(content), 61):
        Path("m.npz").write_bytes(content[:length])
        assert "truncated" in refusal("m.npz")


def scrambled(content, rng, reach=None):
    damaged = np.frombuffer(content, np.uint8).copy()
    places = rng.integers(min(reach or len(content), len(content)), size=rng.integers(1, 4))
    damaged[places] = rng.integers(128 if reach else 256, size=len(places))
    return damaged.tobytes()


def loaded_or_refused(path):
    try:
        return texcore.load_model(path)
    except (OSError, ValueError) as error:
        refusal(path, ValueError if "GB of memory" in str(error) else OSError)
        return None


@pytest.mark.parametrize("deflated", [False, True])
def test_damage_is_refused_or_harmless(deflated):
    content, rng = Path(edited() if deflated else SAVED).read_bytes(), np.random.default_rng(0)
    texcore.load_model(SAVED).save("sound.npz")
    for trial in range(200):
        cut = -400 * (trial % 2)  # every other trial aims at the archive's directory
        Path("m.npz").write_bytes(content[:cut] + scrambled(content[cut:], rng))
        if model := loaded_or_refused("m.npz"):
            model.save("again.npz")
            assert Path("again.npz").read_bytes() == Path("sound.npz").read_bytes()


def test_damage_under_sound_checksums_is_refused_or_usable():
    with zipfile.ZipFile(SAVED) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    rng, usable = np.random.default_rng(0), 0
    for victim in list(members) * 20:
        with zipfile.ZipFile("m.npz", "w") as archive:
            for name, content in members.items():
                archive.writestr(name, scrambled(content, rng, 300) if name == victim else content)
        if model := loaded_or_refused("m.npz"):
            result = model.synthesize((8, 8), iterations=1, preset="paper", rng=0, threads=1)
            assert np.isfinite(result.energy).all()
            usable += 1
    assert 0 < usable < 50
