"""The nearest exemplar patch to each patch of an image."""

from libc.stdint cimport int32_t, uint64_t

from views cimport FloatGrid, Grid, Planes, Point, Size, floats_of, planes_of, size_of


cdef extern from "search/nnf.hpp" namespace "texcore" nogil:
    cdef cppclass MatchTile:
        pass
    cdef cppclass Interleaved:
        const float* data
        int channels
        Size size
    cdef cppclass Matches:
        int patch
        Grid[Point] corners
        Grid[float] distances
    void core_exhaustive_nnf "texcore::exhaustive_nnf"(
        const Planes&, const Planes&, const MatchTile*, int, int, int, const Matches&, int
    ) except +
    void core_patchmatch "texcore::patchmatch"(
        const Interleaved&, const Interleaved&, const MatchTile*, int, bint, uint64_t,
        const Matches&, int
    ) except +

cdef extern from "search/patch_field.hpp" namespace "texcore" nogil:
    const int kFieldPatch, kFieldBand
    cdef cppclass CornerGrid "texcore::Grid<const texcore::Point>":
        const Point* data
        Size size
    cdef cppclass PatchField:
        Size output
        const int32_t* tops
        const int32_t* lefts
        CornerGrid corners
    cdef cppclass FieldCosts:
        Interleaved exemplar, image, their_guide, our_guide
        FloatGrid prices
    void core_improve_field "texcore::improve_field"(
        const PatchField&, const FieldCosts&, int, int, bint, uint64_t, Grid[Point], Grid[float],
        int
    ) except +
    void core_vote_colours "texcore::vote_colours"(
        const PatchField&, const Interleaved&, const float*, float*, int
    ) except +
    void core_vote_sources "texcore::vote_sources"(
        const PatchField&, const float*, Point*, int
    ) except +

cdef extern from "base/simd.hpp" namespace "texcore":
    const int kLanes

LANES = kLanes
FIELD_PATCH, FIELD_BAND = kFieldPatch, kFieldBand


cdef Matches matches_of(int patch, int32_t[:, :, ::1] corners, float[:, ::1] distances) noexcept:
    cdef Matches view
    view.patch = patch
    view.corners.data, view.distances.data = <Point*>&corners[0, 0, 0], &distances[0, 0]
    view.corners.size = view.distances.size = size_of(distances.shape[0], distances.shape[1])
    return view


cdef Interleaved interleaved_of(const float[:, :, ::1] array) noexcept nogil:
    cdef Interleaved view
    view.data, view.channels = &array[0, 0, 0], <int>array.shape[2]
    view.size = size_of(array.shape[0], array.shape[1])
    return view


def exhaustive_nnf(
    const float[:, :, ::1] exemplar, const float[:, :, ::1] image, const int32_t[:, ::1] tiles,
    int first, int last, int patch, corners, distances, int threads
):
    cdef Matches matches = matches_of(patch, corners, distances)
    with nogil:
        core_exhaustive_nnf(
            planes_of(exemplar), planes_of(image), <const MatchTile*>&tiles[0, 0],
            <int>tiles.shape[0], first, last, matches, threads
        )


def patchmatch(
    const float[:, :, ::1] exemplar, const float[:, :, ::1] image, const int32_t[:, ::1] tiles,
    bint backward, uint64_t seed, int patch, corners, distances, int threads
):
    cdef Matches matches = matches_of(patch, corners, distances)
    with nogil:
        core_patchmatch(
            interleaved_of(exemplar), interleaved_of(image), <const MatchTile*>&tiles[0, 0],
            <int>tiles.shape[0], backward, seed, matches, threads
        )


cdef PatchField field_of(field) except *:
    cdef const int32_t[::1] tops = field.tops, lefts = field.lefts
    cdef const int32_t[:, :, ::1] corners = field.corners
    cdef PatchField view
    view.output = size_of(field.shape[0], field.shape[1])
    view.tops, view.lefts = &tops[0], &lefts[0]
    view.corners.data = <const Point*>&corners[0, 0, 0]
    view.corners.size = size_of(corners.shape[0], corners.shape[1])
    return view


def improve_field(
    field, costs, int first, int last, bint backward, uint64_t seed, improved, errors, int threads
):
    cdef PatchField view = field_of(field)
    cdef Matches found = matches_of(kFieldPatch, improved, errors)
    cdef FieldCosts terms
    terms.exemplar, terms.image = interleaved_of(costs.exemplar), interleaved_of(costs.image)
    terms.their_guide = interleaved_of(costs.their_guide)
    terms.our_guide = interleaved_of(costs.our_guide)
    terms.prices = floats_of(costs.prices)
    with nogil:
        core_improve_field(
            view, terms, first, last, backward, seed, found.corners, found.distances, threads
        )


def vote_colours(
    field, const float[:, :, ::1] exemplar, const float[::1] window, float[:, :, ::1] out,
    int threads
):
    cdef PatchField view = field_of(field)
    with nogil:
        core_vote_colours(view, interleaved_of(exemplar), &window[0], &out[0, 0, 0], threads)


def vote_sources(field, const float[::1] window, int32_t[:, :, ::1] out, int threads):
    cdef PatchField view = field_of(field)
    with nogil:
        core_vote_sources(view, &window[0], <Point*>&out[0, 0, 0], threads)
