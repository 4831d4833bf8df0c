#include "elements/pasting.hpp"

namespace texcore {

void paste(const Stamps& stamps, const Placement* placements, int count, int first,
           const std::uint8_t* is_kept, Axes wraps, Grid<std::int32_t> patches) {
    const Size size = patches.size;
    for (int n = 0; n < count; ++n) {
        const auto [element, place] = placements[n];
        for (auto i = stamps.starts[element]; i < stamps.starts[element + 1]; ++i) {
            int row = place.row + stamps.offsets[i].row, col = place.col + stamps.offsets[i].col;
            if (!size.contains(row, col)) {
                if (wraps.vertical) row = wrapped(row, size.rows);
                if (wraps.horizontal) col = wrapped(col, size.cols);
                if (!size.contains(row, col)) continue;
            }
            if (!is_kept || !is_kept[size.index(row, col)]) patches[row][col] = first + n;
        }
    }
}

}  // namespace texcore
