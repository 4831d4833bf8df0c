"""The dictionary, and the projection on each of the three sets."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from texcore._kernels import variational as kernels
from texcore.methods.variational.assignment import GROUP, GroupedAssignment, quotas
from texcore.methods.variational.constraints import Histogram, SparsePatches
from texcore.methods.variational.dictionary import Dictionary, encode, learn
from texcore.methods.variational.patch_grid import PatchGrid
from texcore.methods.variational.spectrum import Spectrum, resized_spot
from texcore.runtime.run import Run
from textures import blobs, noise

SIZES = {"equal": (32, 40), "larger": (70, 81), "smaller": (21, 30), "mixed": (20, 90)}


def planes_of(image):
    return np.ascontiguousarray(np.moveaxis(image, 2, 0), np.float32)


def new_run():
    return Run("paper", 0, 1, None)


PLANES = planes_of(blobs())
PATCHES = kernels.extract_patches(PLANES, np.argwhere(np.ones((27, 35))).astype("i4", "C"), 6)


def residuals(atoms, codes):
    return PATCHES - np.einsum("ks,ksl->kl", codes.weights, atoms[codes.atoms])


@pytest.mark.parametrize(("sparsity", "binary"), [(3, False), (1, True)])
def test_learned_atoms_fit_better_than_patches_do(sparsity, binary):
    [(atoms, uses)] = learn([PLANES], 6, 32, sparsity, binary, new_run())
    drawn = PATCHES[::30] / (1 if binary else np.linalg.norm(PATCHES[::30], axis=1)[:, None])
    before, after = (
        np.mean(residuals(each, encode(PATCHES, each, sparsity, binary, new_run())) ** 2)
        for each in (drawn, atoms)
    )
    assert after < 0.8 * before
    assert uses.sum() == sparsity * len(PATCHES)
    if not binary:
        assert_allclose(np.linalg.norm(atoms, axis=1), 1, atol=1e-5)


def test_atoms_that_start_as_duplicates_are_put_to_use():
    planes = PLANES.copy()
    planes[:, :, :28] = 100  # most of the first atoms are this same flat patch
    [(_, uses)] = learn([planes], 6, 32, 1, True, new_run())
    assert np.count_nonzero(uses) > 28


def test_every_sweep_of_k_svd_lowers_the_residual_and_reports_it():
    atoms = PATCHES[::30] / np.linalg.norm(PATCHES[::30], axis=1)[:, None]
    for _ in range(4):
        codes = encode(PATCHES, atoms, 3, False, new_run())
        before, left = residuals(atoms, codes), PATCHES.copy()
        kernels.update_atoms(atoms, left, codes, False)
        assert_allclose(left, residuals(atoms, codes), atol=0.01)
        assert np.sum(left**2) < np.sum(before**2)


def test_quotas_follow_the_exemplars_uses_and_round_up():
    assert_array_equal(quotas(np.array([0, 1, 2, 7]), 4, 11, 2), [0, 3, 5, 11])
    assert_array_equal(quotas(None, 3, 11, 2), [11] * 3)


@pytest.mark.parametrize("shape", [(12, 12), (7, 11), (2, 1)], ids=str)
@pytest.mark.parametrize("tapered", [False, True])
def test_a_complete_dictionary_gives_the_image_back(shape, tapered):
    planes = planes_of(noise((*shape, 2)))
    grid = PatchGrid(shape, 4, 3, random_offsets=True, refining=tapered)
    patches = SparsePatches(
        np.eye(32, dtype="f4"), None, grid, new_run(), sparsity=32, binary=False
    )
    for _ in range(5):
        nearest, distance = patches.project(planes)
        assert_allclose(nearest, planes, atol=1e-3)
        assert distance == pytest.approx(0, abs=1)


@pytest.mark.parametrize("shape", SIZES.values(), ids=SIZES)
def test_the_spot_keeps_the_mean_and_the_contrast(shape):
    planes = planes_of(noise())
    spot = resized_spot(planes, shape)
    assert spot.shape == (3, *shape)
    assert_allclose(spot.mean(axis=(1, 2)), planes.mean(axis=(1, 2)), atol=0.01)
    assert_allclose(spot.std(axis=(1, 2)), planes.std(axis=(1, 2)), rtol=0.08)


@pytest.mark.parametrize("shape", SIZES.values(), ids=SIZES)
def test_the_spectrum_projection_keeps_moduli_and_colour_phases(shape):
    spectrum, start = Spectrum(PLANES, shape, 1), planes_of(noise((*shape, 3)))
    nearest = spectrum.imposed_on(start)
    made, wanted = (
        np.fft.fft2(each, norm="ortho") for each in (nearest, resized_spot(PLANES, shape))
    )
    assert_allclose(abs(made), abs(wanted), rtol=1e-4, atol=1e-3)
    assert_allclose(made * made[0].conj(), wanted * wanted[0].conj(), rtol=1e-3, atol=0.02)
    # At each frequency, the nearest phase makes the inner product real and positive.
    inner = (made * np.fft.fft2(start, norm="ortho").conj()).sum(axis=0)
    assert_allclose(inner, abs(inner), rtol=1e-3, atol=0.1)


@pytest.mark.parametrize("times", [1, 2])
def test_the_histogram_projection_gives_the_exemplars_values_rank_for_rank(times):
    start = np.random.default_rng(0).standard_normal((3, 32 * times, 40), np.float32)
    nearest = Histogram(PLANES, start.shape[1:]).imposed_on(start)
    for made, given, wanted in zip(nearest, start, PLANES, strict=True):
        ranked = made.ravel()[given.argsort(axis=None, kind="stable")]
        assert_array_equal(ranked, np.sort(wanted, axis=None).repeat(times))


def test_a_padded_spot_keeps_the_exemplars_shading():
    ramp = np.tile(np.arange(40, dtype="f4"), (1, 40, 1))
    assert resized_spot(ramp, (80, 80)).std() > 0.8 * ramp.std()


def test_groups_share_the_quotas_without_forcing_every_atom_on_every_region():
    planes = np.zeros((1, 3, GROUP), "f4")
    planes[0, 2] = 9  # the last third matches the second atom, whose quota is a third
    corners = np.argwhere(np.ones(planes.shape[1:])).astype("i4", "C")
    dictionary = Dictionary.of(np.array([[0], [9]], "f4"))

    def chosen(uses):
        assignment = GroupedAssignment(dictionary, np.array(uses), 1, True, new_run())
        return assignment.choose(planes, corners, 1)[0].atoms.ravel()

    assert np.mean(chosen([2, 1]) == planes.ravel() / 9) > 0.97
    assert chosen([1, 3]).mean() == pytest.approx(0.75, abs=0.001)
