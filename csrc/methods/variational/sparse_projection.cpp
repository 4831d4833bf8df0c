#include "methods/variational/sparse_projection.hpp"

#include <algorithm>
#include <numeric>

#include "base/parallel.hpp"

namespace texcore {
namespace {

constexpr double kStepsPerSlot = 1.5;  // the paper's lambda
constexpr std::uint64_t kPatchBits = 0xffffffff;

}  // namespace

SparseProjection::SparseProjection(const Dictionary& dictionary, const std::int32_t* quotas,
                                   const Codes& codes, bool binary, int threads)
    : dictionary_(dictionary),
      quotas_(quotas),
      codes_(codes),
      binary_(binary),
      scratch_(threads),
      products_(std::size_t(codes.atoms.size.rows) * dictionary.stride()),
      energies_(codes.atoms.size.rows),
      first_products_(codes.atoms.size.area()),
      best_atom_(codes.atoms.size.rows) {
    for (int atom = 0; binary && atom < dictionary.atoms.size.rows; ++atom)
        atom_energies_.push_back(dictionary.gram[atom][atom]);
}

void SparseProjection::reset() {
    uses_left_.assign(quotas_, quotas_ + dictionary_.atoms.size.rows);
    open_.assign(dictionary_.stride(), 0);
    for (std::size_t atom = 0; atom < uses_left_.size(); ++atom) open_[atom] = -(quotas_[atom] > 0);
    std::fill_n(codes_.atoms.data, codes_.atoms.size.area(), -1);
    std::fill_n(codes_.weights.data, codes_.weights.size.area(), 0.0f);
    heap_.resize(codes_.atoms.size.rows);
    is_heap_ = false;
    steps_left_ = static_cast<std::int64_t>(kStepsPerSlot * double(codes_.atoms.size.area()));
}

// Larger for a stronger product, and then for an earlier patch. 0 if no atom is of any use.
std::uint64_t SparseProjection::entry(int patch, Strongest best) {
    best_atom_[patch] = best.atom;
    return best.bits ? std::uint64_t(best.bits) << 32 | (kPatchBits - patch) : 0;
}

void SparseProjection::load(Planes image, const Point* corners, int side, int first, int count) {
    if (first == 0) reset();
    const int length = dictionary_.atoms.size.cols, threads = static_cast<int>(scratch_.size());
    parallel_for((count + kPatchBlock - 1) / kPatchBlock, threads, [&](int block, int thread) {
        const int start = first + block * kPatchBlock;
        const int size = std::min(kPatchBlock, first + count - start);
        scratch_[thread].resize(std::size_t(kPatchBlock) * length);
        const Grid<float> patches{scratch_[thread].data(), {size, length}};
        extract_patches(image, corners + start, size, side, patches.data);
        dictionary_.correlate(patches.data, size, products(start));
        vectorised([&] {
            const std::int32_t* open = open_.data();
            const float* atom_energies = atom_energies_.data();
            const int binary_atoms = static_cast<int>(atom_energies_.size());
            for (int patch = start; patch < start + size; ++patch) {
                const float* values = patches[patch - start];
                float* row = products(patch);
                const float energy = energies_[patch] =
                    float(sum_of(length, [&](auto i) { return values[i] * values[i]; }));
                TEXCORE_SIMD
                for (int atom = 0; atom < binary_atoms; ++atom) {
                    const float distance = energy - 2 * row[atom] + atom_energies[atom];
                    row[atom] = 1 / (1 + larger(distance, 0));
                }
                heap_[patch] = entry(patch, strongest(dictionary_.stride(), [&](int atom) {
                                         return magnitude_bits(row[atom]) & open[atom];
                                     }));
            }
        });
    });
}

void SparseProjection::replace_top(std::uint64_t entry) {
    if (entry == 0) {
        entry = heap_.back();
        heap_.pop_back();
    }
    const std::size_t size = heap_.size();
    std::size_t at = 0;
    for (std::size_t child; (child = 2 * at + 1) < size; at = child) {
        child += child + 1 < size && heap_[child + 1] > heap_[child];
        if (heap_[child] < entry) break;
        heap_[at] = heap_[child];
    }
    if (size) heap_[at] = entry;
}

// Eqs. 13 to 19, for the patch at the top of the heap.
void SparseProjection::take(int patch, int atom) {
    const int sparsity = codes_.atoms.size.cols;
    std::int32_t* atoms = codes_.atoms[patch];
    float *weights = codes_.weights[patch], *row = products(patch);
    const float weight = row[atom], *gram = dictionary_.gram[atom];
    int slot = 0;
    float product = weight;
    for (; atoms[slot] >= 0 && atoms[slot] != atom; ++slot)
        product += weights[slot] * gram[atoms[slot]];
    if (atoms[slot] < 0) {
        atoms[slot] = atom;
        first_products_[codes_.atoms.size.index(patch, slot)] = product;
        if (--uses_left_[atom] == 0) open_[atom] = 0;
    }
    weights[slot] += binary_ ? 1 : weight;
    if (slot + 1 == sparsity) return replace_top(0);
    const std::int32_t* open = open_.data();
    replace_top(entry(patch, strongest(dictionary_.stride(), [&](int other) {
                          return magnitude_bits(row[other] -= weight * gram[other]) & open[other];
                      })));
}

bool SparseProjection::advance(int steps) {
    if (!is_heap_) {
        heap_.erase(std::remove(heap_.begin(), heap_.end(), 0), heap_.end());
        std::make_heap(heap_.begin(), heap_.end());
        is_heap_ = true;
    }
    vectorised([&] {
        const std::int32_t* open = open_.data();
        for (; steps > 0 && steps_left_ > 0 && !heap_.empty(); --steps) {
            const int patch = static_cast<int>(kPatchBits - (heap_[0] & kPatchBits));
            if (heap_.size() > 2) {  // the next step is most likely for this patch
                const auto next =
                    static_cast<int>(kPatchBits - (std::max(heap_[1], heap_[2]) & kPatchBits));
                prefetch(products(next), dictionary_.stride());
            }
            if (open[best_atom_[patch]]) {
                take(patch, best_atom_[patch]);
                --steps_left_;
                continue;
            }
            const float* row = products(patch);
            replace_top(entry(patch, strongest(dictionary_.stride(), [&](int atom) {
                                  return magnitude_bits(row[atom]) & open[atom];
                              })));
        }
    });
    return steps_left_ > 0 && !heap_.empty();
}

double SparseProjection::back_project() {
    const Size size = codes_.atoms.size;
    const int blocks = (size.rows + kPatchBlock - 1) / kPatchBlock;
    std::vector<double> distances(blocks);
    parallel_for(blocks, static_cast<int>(scratch_.size()), [&](int block, int) {
        double sum = 0;
        const int end = std::min((block + 1) * kPatchBlock, size.rows);
        for (int patch = block * kPatchBlock; patch < end; ++patch) {
            std::int32_t* atoms = codes_.atoms[patch];
            const float* products = &first_products_[size.index(patch, 0)];
            if (binary_) {
                sum += atoms[0] < 0 ? energies_[patch] : 1 / products[0] - 1;
                continue;
            }
            Support support;
            for (int slot = 0; slot < size.cols && atoms[slot] >= 0; ++slot) {
                support.add(dictionary_, atoms[slot], products[slot]);
            }
            for (int slot = 0; slot < size.cols; ++slot) {
                atoms[slot] = slot < support.size() ? support.atom(slot) : -1;
                codes_.weights[patch][slot] = 0;
            }
            sum += std::max(energies_[patch] - support.solve(codes_.weights[patch]), 0.0);
        }
        distances[block] = sum;
    });
    return std::accumulate(distances.begin(), distances.end(), 0.0);
}

}  // namespace texcore
