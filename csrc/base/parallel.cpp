#include "base/parallel.hpp"

#include <thread>

#ifndef _OPENMP

#include <system_error>
#include <vector>

namespace texcore {

int openmp_thread_limit() { return 0; }

void work_in_team(int threads, const std::function<void(int)>& work) {
    std::vector<std::thread> team;
    team.reserve(threads);
    try {
        for (int thread = 1; thread < threads; ++thread) team.emplace_back(std::cref(work), thread);
    } catch (const std::system_error&) {
        // The system has no more threads to give, and fewer reach the same result.
    }
    work(0);
    for (std::thread& member : team) member.join();
}

}  // namespace texcore

#else

#include <omp.h>

#ifndef _WIN32
#include <pthread.h>
#include <unistd.h>

#include <condition_variable>
#include <cstdio>
#include <cstring>
#include <mutex>
#endif
#ifdef __linux__
#include <sys/syscall.h>
#endif

namespace texcore {
namespace {

void parallel_region(int threads, const std::function<void(int)>& work) {
#pragma omp parallel num_threads(threads)
    work(omp_get_thread_num());
}

#ifndef _WIN32

// GNU's runtime keeps a team for each thread that starts regions. In a forked child, the thread
// that forked would wait for ever for its old team, so it hands its regions to a new thread.
class Deputy {
  public:
    Deputy() { std::thread(&Deputy::serve, this).detach(); }

    void run(const std::function<void()>& job) {
        std::unique_lock lock(mutex_);
        job_ = &job;
        changed_.notify_one();
        changed_.wait(lock, [this] { return !job_; });
    }

  private:
    void serve() {
        std::unique_lock lock(mutex_);
        while (true) {
            changed_.wait(lock, [this] { return job_; });
            (*job_)();
            job_ = nullptr;
            changed_.notify_one();
        }
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    const std::function<void()>* job_ = nullptr;
};

// For a fork that came before this library was loaded. Only Linux tells of that.
bool is_first_thread_of_a_fork() {
#ifdef __linux__
    if (syscall(SYS_gettid) != getpid()) return false;
    constexpr unsigned kForkedWithoutExec = 0x40;  // see PF_FORKNOEXEC in the kernel's sched.h
    char status[512] = {};
    if (std::FILE* file = std::fopen("/proc/self/stat", "re")) {
        status[std::fread(status, 1, sizeof status - 1, file)] = 0;
        std::fclose(file);
    }
    const char* after_name = std::strrchr(status, ')');
    unsigned flags = 0;
    if (after_name) std::sscanf(after_name, ") %*c %*d %*d %*d %*d %*d %u", &flags);
    return flags == 0 || (flags & kForkedWithoutExec);  // if in doubt, the deputy is always safe
#else
    return false;
#endif
}

thread_local bool has_forked = is_first_thread_of_a_fork();
thread_local Deputy* deputy = nullptr;  // never destroyed, since its thread never ends

[[maybe_unused]] const int fork_handler = pthread_atfork(nullptr, nullptr, [] {
    has_forked = true;
    deputy = nullptr;
});

#endif

}  // namespace

int openmp_thread_limit() { return omp_get_max_threads(); }

void work_in_team(int threads, const std::function<void(int)>& work) {
#ifndef _WIN32
    if (has_forked && !omp_in_parallel()) {
        if (!deputy) deputy = new Deputy;
        return deputy->run([&] { parallel_region(threads, work); });
    }
#endif
    parallel_region(threads, work);
}

}  // namespace texcore

#endif
