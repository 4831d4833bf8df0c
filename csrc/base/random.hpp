// Randomness as a function of a seed and a counter, so that no result depends on thread order.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace texcore {

// Element `counter` of the SplitMix64 sequence that starts at `seed`.
inline std::uint64_t random_bits(std::uint64_t seed, std::uint64_t counter) {
    std::uint64_t bits = seed + (counter + 1) * 0x9e3779b97f4a7c15ULL;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
    return bits ^ (bits >> 31);
}

// Uniform in [0, 1).
inline float random_unit(std::uint64_t seed, std::uint64_t counter) {
    return static_cast<float>(random_bits(seed, counter) >> 40) * 0x1p-24f;
}

// Turns 32 random bits into a position that is within `radius` of `centre` and in [0, length).
inline int draw_near(int centre, int radius, int length, std::uint64_t bits) {
    const int low = std::max(centre - radius, 0), high = std::min(centre + radius + 1, length);
    return low + static_cast<int>((bits & 0xffffffffU) * (high - low) >> 32);
}

// Two independent standard normal numbers, by the Box-Muller transform.
inline std::array<float, 2> random_normals(std::uint64_t seed, std::uint64_t counter) {
    const float radius = std::sqrt(-2 * std::log(1 - random_unit(seed, 2 * counter)));
    const float angle = 6.2831853f * random_unit(seed, 2 * counter + 1);
    return {radius * std::cos(angle), radius * std::sin(angle)};
}

}  // namespace texcore
