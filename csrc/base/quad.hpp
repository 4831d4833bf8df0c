// Four floats in one register: the channels of a pixel, which compilers do not vectorise alone.
#pragma once

#include <cstdint>
#include <cstring>

#if defined(__x86_64__) || defined(_M_X64)
#include <emmintrin.h>
#define TEXCORE_SSE2
#endif

namespace texcore {

#ifdef TEXCORE_SSE2

struct Quad {
    __m128 lanes;

    static Quad of(const float* values) { return {_mm_loadu_ps(values)}; }
    static Quad of(const std::uint16_t* values) {
        return of_words(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(values)));
    }
    static Quad of(const std::uint8_t* values) {
        std::int32_t packed;
        std::memcpy(&packed, values, sizeof packed);
        return of_words(_mm_unpacklo_epi8(_mm_cvtsi32_si128(packed), _mm_setzero_si128()));
    }
    static Quad of_words(__m128i words) {
        return {_mm_cvtepi32_ps(_mm_unpacklo_epi16(words, _mm_setzero_si128()))};
    }

    Quad operator+(Quad other) const { return {_mm_add_ps(lanes, other.lanes)}; }
    Quad operator*(Quad other) const { return {_mm_mul_ps(lanes, other.lanes)}; }
    Quad operator*(float factor) const { return {_mm_mul_ps(lanes, _mm_set1_ps(factor))}; }
    Quad operator/(float divisor) const { return {_mm_div_ps(lanes, _mm_set1_ps(divisor))}; }
    void store(float* out) const { _mm_storeu_ps(out, lanes); }
    float total() const {
        const __m128 pairs = _mm_add_ps(lanes, _mm_movehl_ps(lanes, lanes));
        return _mm_cvtss_f32(_mm_add_ss(pairs, _mm_shuffle_ps(pairs, pairs, 1)));
    }
    static Quad totals(Quad a, Quad b, Quad c, Quad d) {
        _MM_TRANSPOSE4_PS(a.lanes, b.lanes, c.lanes, d.lanes);
        return (a + c) + (b + d);
    }
};

#else

struct Quad {
    float lanes[4];

    template <class Value>
    static Quad of(const Value* values) {
        return {{float(values[0]), float(values[1]), float(values[2]), float(values[3])}};
    }

    Quad operator+(Quad other) const {
        for (int i = 0; i < 4; ++i) other.lanes[i] += lanes[i];
        return other;
    }
    Quad operator*(Quad other) const {
        for (int i = 0; i < 4; ++i) other.lanes[i] *= lanes[i];
        return other;
    }
    Quad operator*(float factor) const { return *this * Quad{{factor, factor, factor, factor}}; }
    Quad operator/(float divisor) const {
        return {{lanes[0] / divisor, lanes[1] / divisor, lanes[2] / divisor, lanes[3] / divisor}};
    }
    void store(float* out) const { std::memcpy(out, lanes, sizeof lanes); }
    float total() const { return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]); }
    static Quad totals(Quad a, Quad b, Quad c, Quad d) {
        return {{a.total(), b.total(), c.total(), d.total()}};
    }
};

#endif

}  // namespace texcore
