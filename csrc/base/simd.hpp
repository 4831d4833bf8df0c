// Vector loops chosen at run time, so that one binary is fast on every CPU.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <new>
#include <vector>

#if defined(_MSC_VER) && !defined(__clang__)
#define TEXCORE_SIMD __pragma(loop(ivdep))
#else
#define TEXCORE_SIMD _Pragma("omp simd")
#endif

namespace texcore {

// Sums keep this many partial sums on every CPU, so that they round alike everywhere.
constexpr int kLanes = 16;
constexpr int kVector = 8;  // floats in an AVX register
constexpr float kInfinity = std::numeric_limits<float>::infinity();

// GCC on Windows cannot align the stack for AVX, and MSVC cannot compile a function twice.
#if defined(TEXCORE_TIMED_VECTORS)  // benchmarks/vectors.hpp has its own, to show each loop's gain
#elif defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32)

template <class Body>
__attribute__((target("avx2"), flatten)) auto with_avx2(Body body) {
    return body();
}

// Runs `body`, compiled for AVX2 if this CPU has it. AVX-512 lowers the clock for FFTW's AVX code
// around it, which costs more than it gains.
template <class Body>
auto vectorised(Body body) {
    if (__builtin_cpu_supports("avx2")) return with_avx2(body);
    return body();
}

#else

template <class Body>
auto vectorised(Body body) {
    return body();
}

#endif

inline int round_up(int value, int multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

// These take values, unlike std::min and std::max, which keeps loops free of branches.
inline float smaller(float a, float b) { return a < b ? a : b; }
inline float larger(float a, float b) { return a > b ? a : b; }

inline float smallest(const float* values, int count) {
    float lanes[kLanes];
    std::fill_n(lanes, kLanes, kInfinity);
    if (count < kLanes) return count ? *std::min_element(values, values + count) : kInfinity;
    for (int start = 0; start < count; start += kLanes) {
        const float* chunk = values + std::min(start, count - kLanes);
        TEXCORE_SIMD
        for (int i = 0; i < kLanes; ++i) lanes[i] = smaller(lanes[i], chunk[i]);
    }
    for (int i = 0; i < 8; ++i) lanes[i] = smaller(lanes[i], lanes[i + 8]);
    for (int i = 0; i < 4; ++i) lanes[i] = smaller(lanes[i], lanes[i + 4]);
    return smaller(smaller(lanes[0], lanes[1]), smaller(lanes[2], lanes[3]));
}

inline void prefetch([[maybe_unused]] const float* values, [[maybe_unused]] int count) {
#ifdef __GNUC__
    for (int i = 0; i < count; i += kLanes) __builtin_prefetch(values + i);
#endif
}

// This sums in single precision, so use it only for short rows.
inline float dot(const float* a, const float* b, int count) {
    float lanes[kLanes] = {}, rest = 0;
    int start = 0;
    for (; start + kLanes <= count; start += kLanes) {
        TEXCORE_SIMD
        for (int i = 0; i < kLanes; ++i) lanes[i] += a[start + i] * b[start + i];
    }
    for (; start < count; ++start) rest += a[start] * b[start];
    TEXCORE_SIMD
    for (int i = 0; i < 8; ++i) lanes[i] += lanes[i + 8];
    TEXCORE_SIMD
    for (int i = 0; i < 4; ++i) lanes[i] += lanes[i + 4];
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest;
}

// The sum of term(i) for i below `count`, in double precision.
template <class Term>
double sum_of(std::ptrdiff_t count, Term term) {
    double lanes[kLanes] = {}, total = 0;
    std::ptrdiff_t start = 0;
    for (; start + kLanes <= count; start += kLanes) {
        TEXCORE_SIMD
        for (int i = 0; i < kLanes; ++i) lanes[i] += term(start + i);
    }
    for (; start < count; ++start) total += term(start);
    for (double lane : lanes) total += lane;
    return total;
}

template <class T>
struct CacheLineAllocator {
    using value_type = T;
    static constexpr std::align_val_t kAlignment{64};

    CacheLineAllocator() = default;
    template <class Other>
    CacheLineAllocator(const CacheLineAllocator<Other>&) {}

    T* allocate(std::size_t count) {
        return static_cast<T*>(::operator new(count * sizeof(T), kAlignment));
    }
    void deallocate(T* pointer, std::size_t) { ::operator delete(pointer, kAlignment); }
    bool operator==(const CacheLineAllocator&) const { return true; }
    bool operator!=(const CacheLineAllocator&) const { return false; }
};

using Floats = std::vector<float, CacheLineAllocator<float>>;

}  // namespace texcore
