def runs_avx2_build() -> bool:
    """Whether this is Windows, on a CPU that has every instruction that the AVX2 build may use."""
