"""Filters, and the resampling of photo-sized images in their own pixel type."""

from libc.stdint cimport int32_t, uint8_t

from views cimport Axes, ByteGrid, FloatGrid, Grid, Point, Size, bytes_of, size_of


cdef extern from "base/image.hpp" namespace "texcore" nogil:
    cdef enum PixelType:
        kBytes, kWords, kFloats
    cdef cppclass Image:
        void* data
        Size size
        int channels
        PixelType type
    cdef cppclass Encoding:
        float low, high, zero, length

cdef extern from "base/filters.hpp" namespace "texcore" nogil:
    cdef enum Border:
        pass
    void core_blur "texcore::blur"(FloatGrid, float, float, Border, Border, float*) except +
    void core_stretch "texcore::stretch"(FloatGrid, float, float, Border, Grid[float]) except +
    int core_label_regions "texcore::label_regions"(ByteGrid, int32_t*) except +
    void core_distances "texcore::chessboard_distances"(ByteGrid, int32_t*)

cdef extern from "base/png_filter.hpp" namespace "texcore" nogil:
    void core_paeth "texcore::paeth_filter"(ByteGrid, int, uint8_t*)

cdef extern from "base/repacking.hpp" namespace "texcore" nogil:
    void core_repack "texcore::repack_rgb"(const uint8_t*, int, Py_ssize_t, uint8_t*, int)

cdef extern from "base/resampling.hpp" namespace "texcore" nogil:
    cdef cppclass Mesh:
        Size size
        int step
        const float* sources
        const float* tones
        const float* turns
    void core_shrink "texcore::shrink"(const Image&, int, const Image&, int) except +
    void core_warp "texcore::warp"(
        const Image&, const Mesh&, float, bint, const Encoding&, const Image&, int
    ) except +

cdef extern from "patches/enlarging.hpp" namespace "texcore" nogil:
    cdef cppclass Cells:
        Size size
        const Point* shifts
        const float* changes
        Axes tileable
    void core_enlarge "texcore::enlarge"(
        const Image&, const Cells&, const Encoding&, const Image&, int
    ) except +


cdef Image image_of(array) except *:
    cdef const uint8_t[:, :, ::1] raw = array.view("u1")
    cdef Image image
    image.data, image.size = <void*>&raw[0, 0, 0], size_of(raw.shape[0], raw.shape[1])
    image.channels = array.shape[2]
    image.type = {"B": kBytes, "H": kWords, "f": kFloats}[array.dtype.char]
    return image


cdef Encoding encoding_of(values) except *:
    cdef Encoding encoding
    encoding.low, encoding.high, encoding.zero, encoding.length = values
    return encoding


cdef const float* first_of(const float[:, :, ::1] array):
    if array is None:
        return NULL
    return &array[0, 0, 0]


def blur(const float[:, :, ::1] planes, float down, float across, int above, int beside,
         float[:, :, ::1] out):
    cdef FloatGrid plane
    cdef Py_ssize_t i
    plane.size = size_of(planes.shape[1], planes.shape[2])
    with nogil:
        for i in range(planes.shape[0]):
            plane.data = &planes[i, 0, 0]
            core_blur(plane, down, across, <Border>above, <Border>beside, &out[i, 0, 0])


def stretch(const float[:, :, ::1] planes, float down, float across, int border, float[:, :, ::1] out):
    cdef FloatGrid plane
    cdef Grid[float] larger
    cdef Py_ssize_t i
    plane.size = size_of(planes.shape[1], planes.shape[2])
    larger.size = size_of(out.shape[1], out.shape[2])
    with nogil:
        for i in range(planes.shape[0]):
            plane.data, larger.data = &planes[i, 0, 0], &out[i, 0, 0]
            core_stretch(plane, down, across, <Border>border, larger)


def label_regions(const uint8_t[:, ::1] mask, int32_t[:, ::1] out):
    return core_label_regions(bytes_of(mask), &out[0, 0])


def chessboard_distances(const uint8_t[:, ::1] mask, int32_t[:, ::1] out):
    core_distances(bytes_of(mask), &out[0, 0])


def paeth_filter(const uint8_t[:, ::1] lines, int pixel_bytes, uint8_t[:, ::1] out):
    with nogil:
        core_paeth(bytes_of(lines), pixel_bytes, &out[0, 0])


def repack_rgb(const uint8_t[:, :, ::1] pixels, uint8_t[:, :, ::1] out):
    cdef Py_ssize_t count = out.shape[0] * out.shape[1]
    with nogil:
        core_repack(&pixels[0, 0, 0], pixels.shape[2], count, &out[0, 0, 0], out.shape[2])


def shrink(image, int factor, out, int threads):
    cdef Image source = image_of(image), target = image_of(out)
    with nogil:
        core_shrink(source, factor, target, threads)


def warp(image, int step, sources, tones, turns, float width, bint wraps, encoding, out, int threads):
    cdef Image source = image_of(image), target = image_of(out)
    cdef Encoding stored = encoding_of(encoding)
    cdef Mesh mesh
    mesh.size, mesh.step = size_of(sources.shape[0], sources.shape[1]), step
    mesh.sources, mesh.tones, mesh.turns = first_of(sources), first_of(tones), first_of(turns)
    with nogil:
        core_warp(source, mesh, width, wraps, stored, target, threads)


def enlarge(image, const int32_t[:, :, ::1] shifts, changes, tileable, encoding, out, int threads):
    cdef Image source = image_of(image), target = image_of(out)
    cdef Encoding stored = encoding_of(encoding)
    cdef Cells cells
    cells.size, cells.shifts = size_of(shifts.shape[0], shifts.shape[1]), <const Point*>&shifts[0, 0, 0]
    cells.changes = first_of(changes)
    cells.tileable.vertical, cells.tileable.horizontal = tileable
    with nogil:
        core_enlarge(source, cells, stored, target, threads)
