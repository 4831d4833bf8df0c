"""What the tuned preset promises beyond the paper."""

import numpy as np
import pytest

import texcore
from texcore.imageops.periodicity.lattice import find_lattice
from texcore.imageops.periodicity.pattern import exact_lattice
from textures import blobs, noise


def tiles(period=(23, 31), shape=(96, 96)):
    tile = blobs(period).astype(float)
    exact = np.tile(tile, (9, 9))[: shape[0], : shape[1]]
    return (0.9 * exact + 0.1 * noise(shape)).astype(np.uint8)


def test_the_translations_of_a_pattern_are_found():
    shifts = exact_lattice(tiles().astype(np.float32)).vectors
    assert np.abs(shifts) == pytest.approx(np.array([[23, 0], [0, 31]]), abs=0.3)
    assert exact_lattice(blobs((96, 96)).astype(np.float32)).vectors is None


def test_rows_are_found_and_noise_has_none():
    rows = 60 * np.cos(2 * np.pi * np.arange(128) / 11.3)[:, None] + noise((128, 128))
    waves = find_lattice(rows[None])
    assert np.abs(waves.frequencies()[0]) == pytest.approx([1 / 11.3, 0], abs=1e-3)
    assert np.abs(waves.frequencies((100, 100))[0]) == pytest.approx([0.09, 0])
    assert find_lattice(noise((1, 128, 128)).astype(float)) is None


def test_a_pattern_stays_in_phase_to_the_last_corner():
    source = texcore.quilt(tiles(), (400, 400), rng=0).source
    phases = (source[..., 1:] - np.indices((400, 400)).transpose(1, 2, 0)) % (23, 31)
    assert (phases == phases[0, 0]).all()


def test_a_period_that_does_not_divide_a_tile_is_spread_over_it():
    rows = 100 * np.cos(2 * np.pi * np.arange(96) / 16)[:, None] + 0.2 * noise((96, 96))
    source = texcore.quilt(rows, (311, 200), tileable=True, rng=0).source[..., 1]
    slips = (np.roll(source, -1, 0) - source - 1 + 8) % 16 - 8
    assert np.abs(slips).max() <= 4  # the misfit is 7


def test_the_output_does_not_drift_into_the_flat_part():
    exemplar = blobs((96, 96))
    exemplar[:, 48:] = 128 + exemplar[:, 48:] // 32
    flat_share = {
        preset: np.mean(
            texcore.quilt(exemplar, (400, 400), rng=0, preset=preset).source[..., 2] > 47
        )
        for preset in ("tuned", "paper")
    }
    assert flat_share["tuned"] == pytest.approx(0.5, abs=0.1)
    assert flat_share["paper"] > 0.8


def test_blending_hides_steps_in_lighting():
    ramp = (noise((64, 64)) // 32 + 3 * np.arange(64)).astype(np.uint8)
    result = texcore.quilt(ramp, (128, 200), rng=0)
    steps = [
        np.abs(np.diff(image.astype(int), axis=1)).max()
        for image in (result.apply(ramp, blend=False), result.image)
    ]
    assert steps[1] < steps[0] / 2


def test_a_patch_does_not_meet_its_reflection(monkeypatch):
    def on_axes(source):
        return np.mean((source[:, 1:] == source[:, :-1]).all(axis=2))

    results = [texcore.quilt(blobs((96, 96)), (700, 700), augment="mirror", rng=0)]
    monkeypatch.setattr("texcore.patches.greedy.placer._MIRROR_COST", 0)
    results.append(texcore.quilt(blobs((96, 96)), **results[0].options))
    assert on_axes(results[0].source) < 0.7 * on_axes(results[1].source)


def test_blending_does_not_depend_on_how_it_is_divided(monkeypatch):
    whole = texcore.quilt(blobs((64, 64)), (300, 700), rng=0, threads=1)
    monkeypatch.setattr("texcore.patches.rendering._BAND_PIXELS", 1)
    assert np.array_equal(whole.apply(blobs((64, 64))), whole.image)
