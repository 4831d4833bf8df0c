"""Asks what the CPU can do, so it is built only for the oldest ones."""

cdef extern from "base/cpu.hpp" namespace "texcore":
    bint core_runs_avx2_build "texcore::runs_avx2_build"()


def runs_avx2_build():
    return core_runs_avx2_build()
