// Algorithm 1 of Tartavel, Gousseau and Peyre: codes patches with a few atoms each, and with a
// quota on the uses of each atom.
//
// The heap holds one entry for each patch, its best atom that is still open. That takes the same
// steps as a heap of every pair would, since closing an atom can only lower an entry.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/variational/dictionary.hpp"
#include "methods/variational/patch_operator.hpp"

namespace texcore {

class SparseProjection {
  public:
    // With `binary`, a patch is one atom exactly, and the nearest pairs go first (section 4.3.3).
    // The arrays must outlive this. It can be used again, for as many patches as `codes` has rows.
    SparseProjection(const Dictionary& dictionary, const std::int32_t* quotas, const Codes& codes,
                     bool binary, int threads);

    // First load every patch, in ranges that start at multiples of kPatchBlock.
    void load(Planes image, const Point* corners, int side, int first, int count);
    // Then take greedy steps. Returns false once there is none left to take.
    bool advance(int steps);
    // Then refit the weights. Returns the squared distance from the patches to their codes.
    double back_project();

  private:
    float* products(int patch) { return &products_[std::size_t(patch) * dictionary_.stride()]; }
    void reset();
    void take(int patch, int atom);
    std::uint64_t entry(int patch, Strongest best);
    void replace_top(std::uint64_t entry);

    Dictionary dictionary_;
    const std::int32_t* quotas_;
    Codes codes_;
    bool binary_;
    std::vector<Floats> scratch_;
    Floats products_, energies_;  // atoms times each residual, and each patch's energy
    Floats first_products_;       // each slot's atom times the patch itself
    Floats atom_energies_;        // for the binary variant, and otherwise empty
    std::vector<std::int32_t> best_atom_, uses_left_, open_;
    std::vector<std::uint64_t> heap_;
    bool is_heap_ = false;
    std::int64_t steps_left_ = 0;
};

}  // namespace texcore
