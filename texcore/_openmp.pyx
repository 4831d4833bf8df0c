"""Loads the OpenMP runtime, if this build has one."""

cdef extern from "base/parallel.hpp" namespace "texcore":
    int openmp_thread_limit()


def thread_limit():
    return openmp_thread_limit()
