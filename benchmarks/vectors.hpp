// For vectors.py: a `vectorised` that runs every other call without AVX2, and times both kinds.
#pragma once

#include <x86intrin.h>

#include <cstdio>
#include <cstdlib>

#define TEXCORE_TIMED_VECTORS

namespace texcore {

struct TimedLoop {
    const char* file;
    int line;
    unsigned long long calls = std::atoi(std::getenv("TEXCORE_FIRST_CALL")), cycles[2] = {};
    ~TimedLoop() { std::printf("loop %s:%d %llu %llu\n", file, line, cycles[0], cycles[1]); }
};

struct Stopwatch {
    unsigned long long &total, start = __rdtsc();
    ~Stopwatch() { total += __rdtsc() - start; }
};

template <class Body>
__attribute__((target("avx2"), flatten)) auto with_avx2(Body body) {
    return body();
}

template <class Body>
auto vectorised(Body body, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    static TimedLoop loop{file, line};
    const bool is_wide = loop.calls++ % 2;
    const Stopwatch stopwatch{loop.cycles[is_wide]};
    return is_wide ? with_avx2(body) : body();
}

}  // namespace texcore
