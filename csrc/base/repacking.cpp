#include "base/repacking.hpp"

#include <cstring>

namespace texcore {

void repack_rgb(const std::uint8_t* pixels, int pixel_bytes, std::ptrdiff_t count,
                std::uint8_t* out, int out_bytes) {
    // Four bytes are one instruction, and the next pixel overwrites any that is too many.
    for (; count > 1; --count, pixels += pixel_bytes, out += out_bytes) std::memcpy(out, pixels, 4);
    if (count) std::memcpy(out, pixels, 3);
}

}  // namespace texcore
