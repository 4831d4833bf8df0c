// Whether this CPU can run the second copy of the kernels that Windows builds have.
#pragma once

#if defined(_M_X64) || (defined(_WIN64) && defined(__x86_64__))

#include <intrin.h>

namespace texcore {

// MSVC's /arch:AVX2 also allows FMA and BMI, which a virtual machine may hide while it shows AVX2.
#if defined(__GNUC__) || defined(__clang__)
__attribute__((target("xsave")))
#endif
inline bool runs_avx2_build() {
    enum Register { kEax, kEbx, kEcx, kEdx };
    const auto cpuid = [](int leaf, Register wanted) {
        int registers[4];
        __cpuidex(registers, leaf, 0);
        return static_cast<unsigned>(registers[wanted]);
    };
    const auto has = [](unsigned long long bits, unsigned all) { return (bits & all) == all; };
    constexpr unsigned kFma = 1 << 12, kMovbe = 1 << 22, kOsxsave = 1 << 27, kAvx = 1 << 28;
    constexpr unsigned kBmi1 = 1 << 3, kAvx2 = 1 << 5, kBmi2 = 1 << 8;
    constexpr unsigned kSystemSavesXmm = 1 << 1, kSystemSavesYmm = 1 << 2;

    if (cpuid(0, kEax) < 7) return false;
    if (!has(cpuid(1, kEcx), kFma | kMovbe | kOsxsave | kAvx)) return false;
    if (!has(cpuid(7, kEbx), kBmi1 | kAvx2 | kBmi2)) return false;
    return has(_xgetbv(0), kSystemSavesXmm | kSystemSavesYmm);
}

}  // namespace texcore

#else

namespace texcore {

inline bool runs_avx2_build() { return false; }

}  // namespace texcore

#endif
