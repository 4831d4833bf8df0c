// Pillow keeps RGB in four bytes a pixel, and NumPy is slow to copy three bytes of every four.
#pragma once

#include <cstddef>
#include <cstdint>

namespace texcore {

// Copies the three colours of `count` pixels, which take 3 or 4 bytes on either side. A fourth
// byte of `out` gets no meaningful value.
void repack_rgb(const std::uint8_t* pixels, int pixel_bytes, std::ptrdiff_t count,
                std::uint8_t* out, int out_bytes);

}  // namespace texcore
