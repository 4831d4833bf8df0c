// The one parallel loop. It runs on OpenMP, or on plain threads where the compiler has none.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <functional>

namespace texcore {

// OpenMP's limit on the calling thread's teams, or 0 if this build has no OpenMP.
int openmp_thread_limit();

// Calls work(0), work(1) and so on at the same time, on a team of at most `threads`. `work` must
// not throw. Several threads may call this at once, and so may a forked child.
void work_in_team(int threads, const std::function<void(int)>& work);

// Calls body(item, thread) for each item below `count`. The number `thread` is below `threads`, so
// it can index scratch space that belongs to one thread. Each thread takes the next item as soon as
// it is free. An exception in any thread is rethrown here.
template <class Body>
void parallel_for(int count, int threads, Body body) {
    if (std::min(count, threads) <= 1) {
        for (int item = 0; item < count; ++item) body(item, 0);
        return;
    }
    std::atomic<int> next{0};
    std::atomic<bool> failed{false};
    std::exception_ptr failure;
    work_in_team(std::min(count, threads), [&](int thread) {
        try {
            for (int item; !failed && (item = next++) < count;) body(item, thread);
        } catch (...) {
            if (!failed.exchange(true)) failure = std::current_exception();
        }
    });
    if (failure) std::rethrow_exception(failure);
}

}  // namespace texcore
