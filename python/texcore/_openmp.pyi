def thread_limit() -> int:
    """As OMP_NUM_THREADS and threadpoolctl set it, or 0 if this build has no OpenMP."""
