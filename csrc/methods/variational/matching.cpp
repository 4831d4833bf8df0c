#include "methods/variational/matching.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>
#include <utility>
#include <vector>

#include "base/simd.hpp"
#include "methods/variational/dictionary.hpp"
#include "methods/variational/sgemm.hpp"

namespace texcore {
namespace {

// Some rows of a table, by their numbers.
struct Rows {
    Grid<const float> table;
    int* numbers;
    int count;

    const float* operator[](int i) const { return table[numbers[i]]; }

    int widest_axis() const {
        const int length = table.size.cols;
        Floats sums(length), squares(length);
        for (int i = 0; i < count; ++i) {
            const float *row = (*this)[i], *origin = (*this)[0];
            TEXCORE_SIMD
            for (int j = 0; j < length; ++j) {
                sums[j] += row[j] - origin[j];
                squares[j] += (row[j] - origin[j]) * (row[j] - origin[j]);
            }
        }
        for (int j = 0; j < length; ++j) squares[j] -= sums[j] * sums[j] / float(count);
        return static_cast<int>(std::max_element(squares.begin(), squares.end()) - squares.begin());
    }

    // Reorders the numbers, and returns the rows below the median and the others.
    std::pair<Rows, Rows> halves(int axis) const {
        std::vector<std::uint64_t> keys(count);
        for (int i = 0; i < count; ++i) {
            const float value = (*this)[i][axis];
            const std::int64_t rank = value < 0 ? -magnitude_bits(value) : magnitude_bits(value);
            keys[i] = std::uint64_t(rank + 0x80000000LL) << 32 | std::uint32_t(numbers[i]);
        }
        const int half = count / 2;
        std::nth_element(keys.begin(), keys.begin() + half, keys.end());
        for (int i = 0; i < count; ++i) numbers[i] = static_cast<int>(keys[i] & 0xffffffff);
        return {{table, numbers, half}, {table, numbers + half, count - half}};
    }

    // Copies the rows one after another, and finds their squared lengths.
    void gather(Floats& values, Floats& energies) const {
        const int length = table.size.cols;
        values.resize(std::size_t(count) * length);
        energies.resize(count);
        for (int i = 0; i < count; ++i) {
            std::copy_n((*this)[i], length, &values[std::size_t(i) * length]);
            energies[i] = dot((*this)[i], (*this)[i], length);
        }
    }
};

class Matcher {
  public:
    Matcher(const Matching& matching, std::int32_t* chosen)
        : matching_(matching), chosen_(chosen) {}

    void match(Rows patches, Rows atoms) {
        if (atoms.count <= matching_.atoms_in_a_cell || patches.count < 2) {
            return vectorised([&] { match_in_cell(patches, atoms); });
        }
        const int axis = vectorised([&] { return atoms.widest_axis(); });
        const auto ours = patches.halves(axis), theirs = atoms.halves(axis);
        match(ours.first, theirs.first);
        match(ours.second, theirs.second);
    }

  private:
    void match_in_cell(Rows patches, Rows atoms);

    Matching matching_;
    std::int32_t* chosen_;
    Floats patches_, atoms_, patch_energies_, atom_energies_, products_;
};

void Matcher::match_in_cell(Rows patches, Rows atoms) {
    const int length = atoms.table.size.cols, stride = round_up(atoms.count, kLanes);
    patches.gather(patches_, patch_energies_);
    atoms.gather(atoms_, atom_energies_);
    atom_energies_.resize(stride);
    std::vector<std::int32_t> open(stride);  // all ones for each atom that has uses left
    std::fill_n(open.begin(), atoms.count, -1);
    products_.resize(std::size_t(patches.count) * stride);
    sgemm(matching_.sgemm, "T", "N", atoms.count, patches.count, length, -2, atoms_.data(), length,
          patches_.data(), length, products_.data(), stride);

    // A patch's entry is its distance from its nearest atom that is left, and then its place.
    constexpr std::int32_t kFarthest = 0x7fffffff;
    constexpr float kLargest = 1e38f;
    std::vector<int> nearest(patches.count);
    const auto entry = [&](int patch) {
        const float *row = &products_[std::size_t(patch) * stride],
                    *energies = atom_energies_.data();
        const float energy = patch_energies_[patch];
        const Strongest best = strongest(stride, [&](int atom) {
            const float distance = energy + energies[atom] + row[atom];
            // An atom that is left must always win over one that is not, even if values overflow.
            return (kFarthest - magnitude_bits(smaller(distance, kLargest))) & open[atom];
        });
        nearest[patch] = best.atom;
        return std::uint64_t(kFarthest - best.bits) << 32 | std::uint32_t(patch);
    };
    std::vector<std::uint64_t> entries(patches.count);
    for (int patch = 0; patch < patches.count; ++patch) entries[patch] = entry(patch);
    std::priority_queue heap(std::greater<>(), std::move(entries));

    const int share = (patches.count + atoms.count - 1) / atoms.count;
    std::vector<int> uses_left(atoms.count, matching_.equal_use ? share : patches.count);
    while (!heap.empty()) {
        const int patch = static_cast<int>(heap.top() & 0xffffffff), atom = nearest[patch];
        heap.pop();
        if (uses_left[atom] == 0) {
            heap.push(entry(patch));
            continue;
        }
        chosen_[patches.numbers[patch]] = atoms.numbers[atom];
        if (--uses_left[atom] == 0) open[atom] = 0;
    }
}

}  // namespace

void match_atoms(const Matching& matching, std::int32_t* chosen) {
    std::vector<int> patches(matching.patches.size.rows), atoms(matching.atoms.size.rows);
    std::iota(patches.begin(), patches.end(), 0);
    std::iota(atoms.begin(), atoms.end(), 0);
    Matcher(matching, chosen)
        .match({matching.patches, patches.data(), matching.patches.size.rows},
               {matching.atoms, atoms.data(), matching.atoms.size.rows});
}

}  // namespace texcore
