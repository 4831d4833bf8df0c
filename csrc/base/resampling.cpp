#include "base/resampling.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/parallel.hpp"
#include "base/quad.hpp"
#include "base/simd.hpp"

namespace texcore {
namespace {

constexpr int kBand = 16;    // rows for each task
constexpr int kPhases = 64;  // places between two pixels for which the filter is tabulated

// Keys's cubic. A slope of -0.75 keeps more of the finest detail than the usual -0.5.
float cubic(float x) {
    constexpr float a = -0.75f;
    x = std::abs(x);
    if (x < 1) return ((a + 2) * x - (a + 3)) * x * x + 1;
    return x < 2 ? a * (((x - 5) * x + 8) * x - 4) : 0;
}

std::vector<float> filter_table(int taps, float width) {
    std::vector<float> table(std::size_t(kPhases) * taps);
    for (int phase = 0; phase < kPhases; ++phase) {
        float *weights = &table[std::size_t(phase) * taps], total = 0;
        for (int i = 0; i < taps; ++i) {
            total += weights[i] = cubic((float(i + 1 - taps / 2) - float(phase) / kPhases) / width);
        }
        for (int i = 0; i < taps; ++i) weights[i] /= total;
    }
    return table;
}

int within(int at, int length, bool wraps) {
    if (at >= 0 && at < length) return at;
    return wraps ? wrapped(at, length) : std::clamp(at, 0, length - 1);
}

int rounded(float value) { return static_cast<int>(std::floor(value + 0.5f)); }

// One field of the mesh along a row of the output, with `count` values at each node.
void read_nodes(const Mesh& mesh, const float* field, int count, int row, Floats& nodes) {
    const int length = mesh.size.cols * count;
    const float* above = field + std::ptrdiff_t{row / mesh.step} * length;
    const float share = float(row % mesh.step) / float(mesh.step);
    nodes.resize(length + 4);
    for (int i = 0; i < length; ++i) nodes[i] = above[i] + share * (above[i + length] - above[i]);
}

// Calls body(col, node, share) for each column, which lies `share` of the way to the next node.
template <class Body>
void along_row(int cols, int step, Body body) {
    const float unit = 1.0f / float(step);
    for (int node = 0, first = 0; first < cols; ++node, first += step) {
        const int count = std::min(step, cols - first);
        for (int i = 0; i < count; ++i) body(first + i, node, float(i) * unit);
    }
}

// The first of a filter's taps along one axis, and their weights.
struct Taps {
    int first;
    const float* weights;
};

int in_phases(float position) { return rounded(position * kPhases); }

template <int kTaps>
Taps taps_at(int fine, const float* table) {
    const int phase = fine & (kPhases - 1);
    return {(fine - phase) / kPhases + 1 - kTaps / 2, table + phase * kTaps};
}

template <class Value>
void filter_near_edge(const Value* pixels, const Image& image, bool wraps, int taps, Taps down,
                      Taps across, float* out) {
    static constexpr float kWhole = 1;
    const auto is_beyond = [&](Taps at, int length) {
        return !wraps && (at.first + taps <= 1 || at.first >= length - 1);
    };
    // Far beyond an edge, every tap reads the same line.
    const int rows = is_beyond(down, image.size.rows) ? 1 : taps,
              cols = is_beyond(across, image.size.cols) ? 1 : taps;
    if (rows == 1) down.weights = &kWhole;
    if (cols == 1) across.weights = &kWhole;
    std::fill_n(out, image.channels, 0.0f);
    for (int i = 0; i < rows; ++i) {
        const int row = within(down.first + i, image.size.rows, wraps);
        for (int j = 0; j < cols; ++j) {
            const int col = within(across.first + j, image.size.cols, wraps);
            const Value* pixel = pixels + image.size.index(row, col) * image.channels;
            for (int c = 0; c < image.channels; ++c)
                out[c] += down.weights[i] * across.weights[j] * pixel[c];
        }
    }
}

// Mixes kTaps pixels that lie side by side. Unless there is one channel, it reads and writes up to
// three values too many.
template <int kTaps>
void filter_across(const float* taps, int channels, const float* weights, float* out) {
    if (channels == 1) {
        *out = (Quad::of(taps) * Quad::of(weights)).total();
        if (kTaps == 8) *out += (Quad::of(taps + 4) * Quad::of(weights + 4)).total();
        return;
    }
    for (int c = 0; c < channels; c += 4) {
        Quad sum = Quad::of(taps + c) * weights[0];
        for (int j = 1; j < kTaps; ++j) sum = sum + Quad::of(taps + j * channels + c) * weights[j];
        sum.store(out + c);
    }
}

// Mixes kTaps rows of `count` values, which is a multiple of kLanes.
template <int kTaps, class Value>
void filter_down(const Value* top, std::ptrdiff_t stride, int count, const float* weights,
                 float* out) {
    float own[kTaps];
    std::copy_n(weights, kTaps, own);
    for (int first = 0; first < count; first += kLanes) {
        TEXCORE_SIMD
        for (int j = 0; j < kLanes; ++j) {
            float sum = top[first + j] * own[0];
            for (int i = 1; i < kTaps; ++i) sum += top[i * stride + first + j] * own[i];
            out[first + j] = sum;
        }
    }
}

// A run of pixels is filtered down and only then across, so that no load waits for a store.
template <int kTaps, class Value>
void filter_row(const Value* pixels, const Image& image, int channels, bool wraps,
                const float* table, const float* nodes, int step, int cols, Floats& mixed,
                float* out) {
    constexpr int kRun = 64;
    const Size size = image.size;
    const int count = round_up(kTaps * channels, kLanes);
    const std::ptrdiff_t stride = std::ptrdiff_t{size.cols} * channels;
    const std::ptrdiff_t last = size.rows * stride - (kTaps - 1) * stride - count;
    const float unit = 1.0f / float(step);
    mixed.resize(kRun * count + 4);
    for (int col = 0; col < cols;) {
        const float* at = nodes + col / step * 2;
        const int done = col % step, run = std::min({kRun, step - done, cols - col});
        int ys[kRun], xs[kRun];
        for (int i = 0; i < run; ++i) {
            const float share = float(done + i) * unit;
            ys[i] = in_phases(at[0] + share * (at[2] - at[0]));
            xs[i] = in_phases(at[1] + share * (at[3] - at[1]));
        }
        bool is_inside[kRun];
        for (int i = 0; i < run; ++i) {
            const Taps down = taps_at<kTaps>(ys[i], table), across = taps_at<kTaps>(xs[i], table);
            const std::ptrdiff_t first =
                down.first * stride + std::ptrdiff_t{across.first} * channels;
            is_inside[i] = down.first >= 0 && across.first >= 0 &&
                           across.first + kTaps <= size.cols && first <= last;
            if (is_inside[i])
                filter_down<kTaps>(pixels + first, stride, count, down.weights, &mixed[i * count]);
        }
        for (int i = 0; i < run; ++i, ++col, out += channels) {
            const Taps across = taps_at<kTaps>(xs[i], table);
            if (is_inside[i]) {
                filter_across<kTaps>(&mixed[i * count], channels, across.weights, out);
            } else {
                filter_near_edge(pixels, image, wraps, kTaps, taps_at<kTaps>(ys[i], table), across,
                                 out);
            }
        }
    }
}

template <class Value>
void nearest_row(const Value* pixels, const Image& image, bool wraps, const float* nodes, int step,
                 int cols, float* out) {
    const Size size = image.size;
    const int channels = image.channels;
    for (int first = 0; first < cols; first += step, nodes += 2) {
        const int count = std::min(step, cols - first), y = rounded(nodes[0]),
                  x = rounded(nodes[1]);
        const bool is_shift = nodes[2] == nodes[0] && nodes[3] - nodes[1] == float(step);
        if (is_shift && size.contains(y, x) && x + count <= size.cols) {
            std::copy_n(pixels + size.index(y, x) * channels, count * channels,
                        out + first * channels);
            continue;
        }
        for (int i = 0; i < count; ++i) {
            const float share = float(i) / float(step);
            const int row =
                within(rounded(nodes[0] + share * (nodes[2] - nodes[0])), size.rows, wraps);
            const int col =
                within(rounded(nodes[1] + share * (nodes[3] - nodes[1])), size.cols, wraps);
            std::copy_n(pixels + size.index(row, col) * channels, channels,
                        out + (first + i) * channels);
        }
    }
}

// Where each column of the output reads, if that is the same on every row.
struct Columns {
    std::vector<int> first;  // its first tap, counted from `start`
    std::vector<const float*> weights;
    int start = 0, count = 0;  // the image's columns that any tap reads
};

bool is_scaling(const Mesh& mesh) {
    for (int row = 0; row < mesh.size.rows; ++row) {
        for (int col = 0; col < mesh.size.cols; ++col) {
            const float* node = mesh.sources + 2 * mesh.size.index(row, col);
            if (node[0] != node[-2 * col] || node[1] != mesh.sources[2 * col + 1]) return false;
        }
    }
    return true;
}

Columns columns_of(const Mesh& mesh, int cols, const float* table) {
    Columns columns;
    along_row(cols, mesh.step, [&](int, int node, float share) {
        const float* at = mesh.sources + 2 * node;
        const Taps across = taps_at<4>(in_phases(at[1] + share * (at[3] - at[1])), table);
        columns.first.push_back(across.first);
        columns.weights.push_back(across.weights);
    });
    const auto [least, most] = std::minmax_element(columns.first.begin(), columns.first.end());
    columns.start = *least;
    columns.count = *most + 4 - *least;
    for (int& first : columns.first) first -= columns.start;
    return columns;
}

// A scaling filters down once for each column of the image, and not for each of the output.
template <class Value>
void scaled_row(const Value* pixels, const Image& image, bool wraps, Taps down,
                const Columns& columns, Floats& mixed, float* out) {
    const int channels = image.channels;
    mixed.resize(std::size_t(columns.count) * channels + 4);
    const Value* rows[4];
    for (int i = 0; i < 4; ++i)
        rows[i] =
            pixels + image.size.index(within(down.first + i, image.size.rows, wraps), 0) * channels;
    const float a = down.weights[0], b = down.weights[1], c = down.weights[2], d = down.weights[3];
    for (int done = 0; done < columns.count;) {
        const int at = columns.start + done, col = within(at, image.size.cols, wraps);
        const int run =
            wraps || col == at ? std::min(image.size.cols - col, columns.count - done) : 1;
        float* to = mixed.data() + done * channels;
        const int from = col * channels;
        vectorised([&] {
            TEXCORE_SIMD
            for (int j = 0; j < run * channels; ++j)
                to[j] = rows[0][from + j] * a + rows[1][from + j] * b + rows[2][from + j] * c +
                        rows[3][from + j] * d;
        });
        done += run;
    }
    const std::size_t cols = columns.first.size();
    const auto terms = [taps = mixed.data(), first = columns.first.data(),
                        weights = columns.weights.data()](std::size_t at) {
        return Quad::of(taps + first[at]) * Quad::of(weights[at]);
    };
    std::size_t col = 0;
    for (; channels == 1 && col + 4 <= cols; col += 4)
        Quad::totals(terms(col), terms(col + 1), terms(col + 2), terms(col + 3)).store(out + col);
    for (; col < cols; ++col) {
        filter_across<4>(mixed.data() + columns.first[col] * channels, channels,
                         columns.weights[col], out + col * channels);
    }
}

// Four channels at a time, the last ones first, since a store may run into the next pixel.
void apply_tones(const float* nodes, int step, int cols, int channels, const float* values,
                 float* out) {
    const float unit = 1.0f / float(step);
    for (int c = (channels - 1) / 4 * 4; c >= 0; c -= 4) {
        for (int first = 0; first < cols; first += step) {
            const float* node = nodes + first / step * 2 * channels + c;
            Quad gain = Quad::of(node), offset = Quad::of(node + channels);
            const Quad gain_step = (Quad::of(node + 2 * channels) + gain * -1) * unit;
            const Quad offset_step = (Quad::of(node + 3 * channels) + offset * -1) * unit;
            const int end = std::min(first + step, cols) * channels;
            for (int at = first * channels + c; at < end; at += channels) {
                (Quad::of(values + at) * gain + offset).store(out + at);
                gain = gain + gain_step;
                offset = offset + offset_step;
            }
        }
    }
}

void apply_turns(const float* nodes, int step, int cols, int channels, float zero, float* values) {
    along_row(cols, step, [&](int col, int node, float share) {
        const float* at = nodes + 2 * node;
        const float cosine = at[0] + share * (at[2] - at[0]),
                    sine = at[1] + share * (at[3] - at[1]);
        float* normal = values + col * channels;
        const float x = normal[0] - zero, y = normal[1] - zero;
        normal[0] = zero + cosine * x - sine * y;
        normal[1] = zero + sine * x + cosine * y;
    });
}

}  // namespace

void shrink(const Image& image, int factor, const Image& out, int threads) {
    const int channels = image.channels, length = image.size.cols * channels;
    std::vector<Floats> lines(threads);
    parallel_for(out.size.rows, threads, [&](int row, int thread) {
        lines[thread].assign(length + 4, 0.0f);
        float* sums = lines[thread].data();
        const int rows = std::min(factor, image.size.rows - row * factor);
        with_values(image, [&](const auto* pixels) {
            vectorised([&] {
                for (int i = 0; i < rows; ++i) {
                    const auto* from = pixels + (std::ptrdiff_t{row} * factor + i) * length;
                    TEXCORE_SIMD
                    for (int j = 0; j < length; ++j) sums[j] += from[j];
                }
            });
        });
        float* to = static_cast<float*>(out.data) + out.size.index(row, 0) * channels;
        const float* end = to + out.size.cols * channels;
        for (int first = 0; first < image.size.cols; first += factor, to += channels) {
            const int cols = std::min(factor, image.size.cols - first);
            const float *square = sums + first * channels, area = float(rows * cols);
            if (channels > 1 && channels <= 4 && end - to >= 4) {
                Quad sum = Quad::of(square);
                for (int i = 1; i < cols; ++i) sum = sum + Quad::of(square + i * channels);
                (sum / area).store(to);
                continue;
            }
            for (int c = 0; c < channels; ++c) {
                float sum = 0;
                for (int i = 0; i < cols; ++i) sum += square[i * channels + c];
                to[c] = sum / area;
            }
        }
    });
}

void warp(const Image& image, const Mesh& mesh, float width, bool wraps, const Encoding& encoding,
          const Image& out, int threads) {
    const int cols = out.size.cols, channels = out.channels, step = mesh.step;
    const std::vector<float> table = filter_table(width > 1 ? 8 : 4, std::max(width, 1.0f));
    const Columns columns =
        width == 1 && is_scaling(mesh) ? columns_of(mesh, cols, table.data()) : Columns{};
    const bool is_scaled = columns.count > 0 && columns.count <= 2 * cols + 4;
    parallel_for((out.size.rows + kBand - 1) / kBand, threads, [&](int band, int) {
        Floats mixed, nodes, line(std::size_t(cols) * channels + 4), toned(line.size());
        for (int row = band * kBand; row < std::min((band + 1) * kBand, out.size.rows); ++row) {
            float* values = line.data();
            read_nodes(mesh, mesh.sources, 2, row, nodes);
            with_values(image, [&](const auto* pixels) {
                if (is_scaled) {
                    scaled_row(pixels, image, wraps, taps_at<4>(in_phases(nodes[0]), table.data()),
                               columns, mixed, values);
                } else if (width > 1) {
                    vectorised([&] {
                        filter_row<8>(pixels, image, channels, wraps, table.data(), nodes.data(),
                                      step, cols, mixed, values);
                    });
                } else if (width > 0 && channels == 3) {  // a constant count unrolls the loops
                    vectorised([&] {
                        filter_row<4>(pixels, image, 3, wraps, table.data(), nodes.data(), step,
                                      cols, mixed, values);
                    });
                } else if (width > 0) {
                    vectorised([&] {
                        filter_row<4>(pixels, image, channels, wraps, table.data(), nodes.data(),
                                      step, cols, mixed, values);
                    });
                } else {
                    vectorised([&] {
                        nearest_row(pixels, image, wraps, nodes.data(), step, cols, values);
                    });
                }
            });
            if (mesh.tones) {
                read_nodes(mesh, mesh.tones, 2 * channels, row, nodes);
                apply_tones(nodes.data(), step, cols, channels, values, toned.data());
                values = toned.data();
            }
            if (mesh.turns) {
                read_nodes(mesh, mesh.turns, 2, row, nodes);
                apply_turns(nodes.data(), step, cols, channels, encoding.zero, values);
            }
            store_row(values, encoding, out, row);
        }
    });
}

}  // namespace texcore
