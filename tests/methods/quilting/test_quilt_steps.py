"""Each step of tuned quilting, on an exemplar where a quilt without that step is plainly worse."""

from unittest import mock

import numpy as np

import texcore
from patch_measures import copy_areas, discs, nearby_repeats, seam_error, tuned_with
from texcore._kernels.placement import PATH_CUT
from texcore.patches.greedy import search_space
from textures import blobs, box_mask, noise, stripes


def mean_seam_error(exemplar, shape=(160, 160), **options):
    sources = (texcore.quilt(exemplar, shape, rng=seed, **options).source for seed in range(3))
    return np.mean([seam_error(source, exemplar) for source in sources])


def test_cutting_the_worst_seams_again_mends_broken_objects():
    assert mean_seam_error(discs()) < 0.6 * mean_seam_error(discs(), refine=False)


def test_a_graph_cut_finds_better_seams_than_a_path():
    with tuned_with(cut=PATH_CUT):
        by_path = mean_seam_error(blobs((64, 64)), refine=False)
    assert mean_seam_error(blobs((64, 64)), refine=False) < 0.95 * by_path


def test_ranking_candidates_by_their_cuts_lowers_the_seams():
    with tuned_with(cut_weight=0):
        by_overlap_alone = mean_seam_error(blobs((64, 64)), refine=False)
    assert mean_seam_error(blobs((64, 64)), refine=False) < 0.9 * by_overlap_alone


def test_the_structure_plane_keeps_the_width_of_bars_wider_than_the_overlap():
    widths = np.column_stack([np.full(8, 14), np.random.default_rng(0).integers(10, 22, 8)]).ravel()
    bars = 150 * np.repeat(np.arange(16) % 2 == 0, widths) + noise((48, widths.sum())) // 32
    image = texcore.quilt(bars / 255, (18, 1500), patch_size=18, overlap=4, rng=0).image
    bright = image[5] > 0.3
    edges = np.flatnonzero(np.diff(bright))[int(bright[0]) :]
    assert np.mean(abs(np.diff(edges)[::2] - 14) > 2) < 0.1  # four in ten without it


def test_the_copy_cost_breaks_up_verbatim_copies():
    # In noise, the only good match is the patch that continues its neighbour.
    source = texcore.quilt(noise((96, 96)), (160, 160), patch_size=16, rng=0).source
    assert copy_areas(source).mean() < 5 * 16**2  # eight patches without it


def test_the_repeat_cost_keeps_a_detail_from_showing_twice_nearby():
    exemplar = stripes((60, 16)).T // 2 + noise((16, 60)) // 32  # every patch fits every place

    def repeats(**params):
        with tuned_with(use_cost=0, copy_cost=0, phase_cost=0, **params):
            result = texcore.quilt(exemplar, (16, 3000), patch_size=16, refine=False, rng=0)
        return nearby_repeats(result.source, (16, 40))

    assert repeats() < 0.85 * repeats(repeat_cost=0)


def test_a_look_found_only_at_the_exemplars_edge_gets_its_share():
    light = blobs((96, 96))
    exemplar = np.where(box_mask(light.shape, (14, 82), (14, 82)), light, light // 3)
    image = texcore.quilt(exemplar, (300, 300), rng=0).image
    assert image.mean() - exemplar.mean() < 16  # 23 when only places are counted, and not looks


def test_all_cells_of_a_print_are_used_and_it_stays_in_step():
    cells = np.tile(blobs((30, 32)), (4, 4)) * np.linspace(1, 0.6, 128)
    exemplar = (0.9 * cells + 0.1 * noise(cells.shape)).astype(np.uint8)
    source = texcore.quilt(exemplar, (400, 400), rng=0).source[..., 1:]
    phases = (source - np.moveaxis(np.indices((400, 400)), 0, 2)) % (30, 32)
    assert np.mean(((phases - phases[200, 200] + 2) % (30, 32) <= 4).all(axis=2)) > 0.98
    uses = np.bincount((source // (30, 32) @ [4, 1]).ravel(), minlength=16)
    assert uses[:16].min() > 0.25 * uses.mean()


def test_a_patch_found_at_a_reduced_size_is_aligned_at_full_size():
    exemplar = np.tile(blobs((31, 37)), (3, 3))
    with mock.patch.object(search_space, "SEARCH_SIDE", 48), tuned_with(phase_cost=0):
        result = texcore.quilt(exemplar, (120, 120), blend=False, rng=0)
    assert np.mean(result.image[31:, 37:] == result.image[:-31, :-37]) > 0.95


def test_a_closing_patch_is_judged_by_its_rim_more_than_by_what_it_covers():
    def error():
        exemplar = discs()
        results = [texcore.quilt(exemplar, (144, 144), tileable=True, rng=n) for n in range(4)]
        return np.mean([seam_error(result.source, exemplar) for result in results])

    tuned = error()
    with tuned_with(inner_weight=1):
        assert tuned < 0.95 * error()
