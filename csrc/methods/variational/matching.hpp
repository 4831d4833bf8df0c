// Matching each patch with one near atom, so that all atoms are used about equally often.
//
// Equal use sends the darker half of the patches to the darker half of the atoms, and likewise
// along any other axis. So both are split at their own medians into the cells of a k-d tree, and
// only compared within a cell. There the nearest pairs go first, as in the binary variant.
#pragma once

#include <cstdint>

#include "base/views.hpp"

namespace texcore {

struct Matching {
    Grid<const float> patches, atoms;  // one in each row, in the same coordinates
    int atoms_in_a_cell;               // at most
    bool equal_use;                    // or else each patch takes the nearest atom in its cell
    std::uintptr_t sgemm;
};

// Writes an atom for each patch. Of equal patches, the earlier one counts as the lower.
void match_atoms(const Matching& matching, std::int32_t* chosen);

}  // namespace texcore
