#include "methods/composite/gibbs.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "base/simd.hpp"

namespace texcore {
namespace {

constexpr float kUnitsPerNat = 48;
constexpr int kNoiseWindows = 1 << 15;
constexpr float kMostNoise = 14 * kUnitsPerNat;
// Neighbouring pixels are redrawn in separate passes, so that one does not wait for the last.
constexpr int kColumnStep = 4;
constexpr int kLeastStrip = 8;

// Minus Gumbel noise, shifted to be positive: its exact quantiles, shuffled.
const std::vector<std::uint16_t> kNoise = [] {
    std::vector<std::uint16_t> values(kNoiseWindows + kLevels);
    for (int i = 0; i < kNoiseWindows; ++i) {
        const double gumbel = -std::log(-std::log((i + 0.5) / kNoiseWindows));
        values[i] = static_cast<std::uint16_t>(std::lround((11.2 - gumbel) * kUnitsPerNat));
        std::swap(values[i], values[random_bits(0, i) % (i + 1)]);
    }
    std::copy_n(values.begin(), kLevels, values.begin() + kNoiseWindows);
    return values;
}();

// Energies are stored relative to the least of them, and capped so that a pixel's sum cannot
// overflow.
template <class Value>
void quantise(int count, float cap, std::uint16_t* out, Value value) {
    float least = kInfinity;
    for (int i = 0; i < count; ++i) least = smaller(least, value(i));
    for (int i = 0; i < count; ++i) {
        out[i] = static_cast<std::uint16_t>(smaller((value(i) - least) * kUnitsPerNat + 0.5f, cap));
    }
}

// A pixel's energy at each level. GCC keeps a plain array in memory, at a fifth of the speed.
class Energies {
  public:
    void add(const std::uint16_t* table) {
        for (Half& half : halves_) {
            Half more;
            std::memcpy(&more, table, sizeof more);
            table += kLevels / 2;
#ifdef __GNUC__
            half += more;
#else
            for (int i = 0; i < kLevels / 2; ++i) half[i] += more[i];
#endif
        }
    }

    int lowest_level() const {
        std::uint16_t values[kLevels];
        std::memcpy(values, halves_, sizeof values);
        std::int32_t least = INT32_MAX;
#ifdef __GNUC__
#pragma omp simd reduction(min : least)
#endif
        for (int i = 0; i < kLevels; ++i) {
            const std::int32_t key = values[i] * kLevels + i;
            least = key < least ? key : least;
        }
        return least % kLevels;
    }

  private:
#ifdef __GNUC__
    using Half = std::uint16_t __attribute__((vector_size(kLevels)));
#else
    using Half = std::uint16_t[kLevels / 2];
#endif
    Half halves_[2] = {};
};

int pair_of(int higher, int lower) { return higher * (higher - 1) / 2 + lower; }

}  // namespace

GibbsSampler::GibbsSampler(const LabelledImage& image, const CliqueType* types, int type_count,
                           const std::uint8_t* knits, int threads)
    : image_(image), threads_(threads), terms_(image.bands * image.label_count) {
    const int labels = image.label_count;
    const auto attach = [&](int type, bool as_head) {
        const CliqueType& clique = types[type];
        const int own = as_head ? clique.head_label : clique.tail_label;
        const int other = as_head ? clique.tail_label : clique.head_label;
        const Point offset =
            as_head ? clique.offset : Point{-clique.offset.row, -clique.offset.col};
        std::vector<Term>& list = terms_[clique.band * labels + own];
        auto term = std::find_if(list.begin(), list.end(),
                                 [&](const Term& known) { return known.offset == offset; });
        const std::vector<int> none(labels, -1);
        if (term == list.end()) term = list.insert(term, {offset, none, none});
        for (int label = 0; label < labels; ++label) {
            if (label != other && !(own == other && knits[own * labels + label])) continue;
            (as_head ? term->as_head : term->as_tail)[label] = type;
        }
        margin_ = std::max({margin_, std::abs(offset.row), std::abs(offset.col)});
    };
    for (int type = 0; type < 2 * type_count; ++type) attach(type / 2, type % 2 == 0);
    types_.assign(types, types + type_count);
    first_term_.push_back(0);
    for (const auto& list : terms_) first_term_.push_back(first_term_.back() + int(list.size()));

    const Size size = image.labels.size;
    strips_ = std::max(size.rows / std::max(margin_, kLeastStrip) / 2 * 2, 1);
    codes_.assign(std::size_t(image.bands * size.rows + 1) * (size.cols + 2 * margin_),
                  static_cast<std::uint16_t>(labels * kDifferences));
    for (int band = 0; band < image.bands; ++band) {
        for (int row = 0; row < size.rows; ++row) {
            for (int col = 0; col < size.cols; ++col)
                write(band, {row, col}, image.band(band)[row][col]);
        }
    }
}

std::ptrdiff_t GibbsSampler::code_row(int band, int row) const {
    const Size size = image_.labels.size;
    if (row < 0 || row >= size.rows) {
        if (!image_.wraps_down) return margin_;
        row = wrapped(row, size.rows);
    }
    return (std::ptrdiff_t{band} * size.rows + row + 1) * (size.cols + 2 * margin_) + margin_;
}

inline void GibbsSampler::write(int band, Point at, int level) {
    const int cols = image_.labels.size.cols;
    const auto code =
        std::uint16_t(image_.labels[at.row][at.col] * kDifferences + kLevels - 1 - level);
    std::uint16_t* line = &codes_[code_row(band, at.row)];
    image_.band(band)[at.row][at.col] = static_cast<std::uint8_t>(level);
    line[at.col] = code;
    if (!image_.wraps_across) return;
    for (int col = at.col - cols; col >= -margin_; col -= cols) line[col] = code;
    for (int col = at.col + cols; col < cols + margin_; col += cols) line[col] = code;
}

void GibbsSampler::set_potentials(Tables<const float> potentials) {
    const int labels = image_.label_count, bands = image_.bands;
    constexpr int kSquare = kLevels * kLevels;
    marginal_.resize(labels * bands * kLevels);
    same_pixel_.resize(std::size_t(labels) * bands * bands * kSquare);
    difference_.assign(std::size_t(first_term_.back()) * term_size(), 0);
    for (int index = 0; index < labels * bands; ++index) {
        const int label = index / bands, band = index % bands;
        const float cap = (UINT16_MAX - kMostNoise) / float(terms(label, band).size() + bands);
        quantise(kLevels, cap, &marginal_[index * kLevels],
                 [&](int x) { return potentials.marginal[index * kLevels + x]; });
        for (int other = 0; other < bands; ++other) {
            if (other == band) continue;
            const int pair = pair_of(std::max(band, other), std::min(band, other));
            const float* table = potentials.same_pixel + (label * pairs() + pair) * kSquare;
            for (int y = 0; y < kLevels; ++y) {
                quantise(
                    kLevels, cap, &same_pixel_[(index * bands + other) * kSquare + y * kLevels],
                    [&](int x) { return table[band > other ? x * kLevels + y : y * kLevels + x]; });
            }
        }
        Energy* out = difference_.data() + term_table(label, band) * term_size();
        for (const Term& term : terms(label, band)) {
            for (int other = 0; other < labels; ++other) {
                const int head = term.as_head[other], tail = term.as_tail[other];
                if (head < 0 && tail < 0) continue;
                quantise(kDifferences - 1, cap, out + other * kDifferences, [&](int bin) {
                    const float* tables = potentials.difference;
                    return (head < 0 ? 0 : tables[head * kDifferences + bin]) +
                           (tail < 0 ? 0 : tables[tail * kDifferences + kDifferences - 2 - bin]);
                });
            }
            out += term_size();
        }
    }
}

// For every term of the band, label by label, the codes of its neighbours from column 0.
void GibbsSampler::list_neighbours(int band, int row,
                                   std::vector<const std::uint16_t*>& lines) const {
    lines.clear();
    for (int label = 0; label < image_.label_count; ++label) {
        for (const Term& term : terms(label, band)) {
            lines.push_back(&codes_[code_row(band, row + term.offset.row) + term.offset.col]);
        }
    }
}

void GibbsSampler::redraw_row(int band, int row, std::uint64_t seed,
                              std::vector<const std::uint16_t*>& lines) {
    const Size size = image_.labels.size;
    const int bands = image_.bands, stride = term_size();
    const std::uint16_t* noises = kNoise.data();
    const int* first = &first_term_[band * image_.label_count];
    list_neighbours(band, row, lines);
    for (int pass = 0; pass < kColumnStep; ++pass) {
        for (int col = (pass + row) % kColumnStep; col < size.cols; col += kColumnStep) {
            const int label = image_.labels[row][col], index = label * bands + band;
            const std::uint64_t site = std::uint64_t(size.index(row, col)) * bands + band;
            Energies energies;
            energies.add(noises + random_bits(seed, site) % kNoiseWindows);
            energies.add(&marginal_[index * kLevels]);
            for (int other = 0; other < bands; ++other) {
                const int table = (index * bands + other) * kLevels + image_.band(other)[row][col];
                if (other != band) energies.add(&same_pixel_[table * kLevels]);
            }
            const Energy* table = difference_.data() + std::ptrdiff_t{first[label]} * stride;
            const std::uint16_t* const* line = lines.data() + (first[label] - first[0]);
            for (int left = first[label + 1] - first[label]; left > 0; --left, table += stride) {
                energies.add(table + (*line++)[col]);
            }
            write(band, {row, col}, energies.lowest_level());
        }
    }
}

void GibbsSampler::sweep(int first_strip, int count, std::uint64_t seed) {
    const std::ptrdiff_t rows = image_.labels.size.rows;
    const int half = (strips_ + 1) / 2;
    for (int parity = 0; parity < 2; ++parity) {
        const int from = std::max(first_strip, parity * half);
        const int to = std::min(first_strip + count, (parity + 1) * half);
        parallel_for(to - from, threads_, [&](int item, int) {
            const int strip = 2 * (from + item - parity * half) + parity;
            std::vector<const std::uint16_t*> lines;
            vectorised([&] {
                for (auto row = strip * rows / strips_; row < (strip + 1) * rows / strips_; ++row) {
                    for (int band = 0; band < image_.bands; ++band) {
                        redraw_row(band, static_cast<int>(row), seed, lines);
                    }
                }
            });
        });
    }
}

// One task for each label and band, which own their tables.
void GibbsSampler::count(int row_step, Tables<std::int32_t> counts) const {
    const Size size = image_.labels.size;
    const int labels = image_.label_count, bands = image_.bands;
    parallel_for(labels * bands, threads_, [&](int index, int) {
        const int label = index / bands, band = index % bands;
        const std::vector<Term>& list = terms(label, band);
        std::vector<std::int32_t> seen(list.size() * term_size());
        std::vector<int> cols(size.cols);
        for (int row = 0; row < size.rows; row += row_step) {
            const std::uint8_t* levels = image_.band(band)[row];
            int found = 0;
            for (int col = 0; col < size.cols; ++col) {
                cols[found] = col;
                found += image_.labels[row][col] == label;
            }
            for (int i = 0; i < found; ++i) ++counts.marginal[index * kLevels + levels[cols[i]]];
            for (int lower = 0; lower < band; ++lower) {
                const std::uint8_t* others = image_.band(lower)[row];
                std::int32_t* table = counts.same_pixel +
                                      (label * pairs() + pair_of(band, lower)) * kLevels * kLevels;
                for (int i = 0; i < found; ++i)
                    ++table[levels[cols[i]] * kLevels + others[cols[i]]];
            }
            for (std::size_t t = 0; t < list.size(); ++t) {
                const auto& heads = list[t].as_head;
                if (*std::max_element(heads.begin(), heads.end()) < 0) continue;
                const Point offset = list[t].offset;
                const std::uint16_t* line = &codes_[code_row(band, row + offset.row) + offset.col];
                std::int32_t* table = &seen[t * term_size()];
                for (int i = 0; i < found; ++i) ++table[line[cols[i]] + levels[cols[i]]];
            }
        }
        for (std::size_t slot = 0; slot < list.size() * labels; ++slot) {
            const int other = static_cast<int>(slot % labels),
                      type = list[slot / labels].as_head[other];
            if (type < 0 || types_[type].tail_label != other) continue;
            for (int bin = 0; bin < kDifferences; ++bin) {
                counts.difference[type * kDifferences + bin] +=
                    seen[slot / labels * term_size() + other * kDifferences + bin];
            }
        }
    });
}

}  // namespace texcore
