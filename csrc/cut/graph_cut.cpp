#include "cut/graph_cut.hpp"

#include <algorithm>
#include <cstring>

namespace texcore {
namespace {

// How far, in pixels, a cut may move from where the half-size one put it.
constexpr int kBand = 2;

// Calls `visit` with each index at which a byte has this value. They are few.
template <class Visit>
void for_each_equal(const std::uint8_t* bytes, std::ptrdiff_t count, int value, Visit visit) {
    for (std::ptrdiff_t at = 0; at < count; ++at) {
        if (bytes[at] != value) {
            const void* next = std::memchr(bytes + at, value, static_cast<std::size_t>(count - at));
            if (!next) return;
            at = static_cast<const std::uint8_t*>(next) - bytes;
        }
        visit(static_cast<int>(at));
    }
}

// A block of 2x2 pixels becomes one, with the costs of labelling it as a whole.
void halve(const CutProblem& fine, CutProblem& coarse) {
    const Size size = fine.size;
    coarse.reset({(size.rows + 1) / 2, (size.cols + 1) / 2});
    std::fill(coarse.labels.begin(), coarse.labels.end(), kFree);
    for (int row = 0; row < size.rows; ++row) {
        const std::ptrdiff_t from = size.index(row, 0), to = coarse.size.index(row / 2, 0);
        const auto add = [&](const Floats& costs, Floats& sums, int first) {
            const float* in = &costs[from + first];
            float* out = &sums[to];
            for (int i = 0; i < (size.cols - first + 1) / 2; ++i) out[i] += in[2 * i];
        };
        for (int col = 0; col < std::min(size.cols, 2); ++col) {
            add(fine.cost_if_new, coarse.cost_if_new, col);
            if (col) add(fine.across, coarse.across, col);
            if (row % 2) add(fine.down, coarse.down, col);
            const std::uint8_t* in = &fine.labels[from + col];
            std::uint8_t* out = &coarse.labels[to];
            const int count = (size.cols - col + 1) / 2;
            TEXCORE_SIMD
            for (int i = 0; i < count; ++i) {
                const std::uint8_t label = out[i], finer = in[2 * i];
                out[i] = ((label != kNew) & (finer != kFree)) ? finer : label;
            }
        }
    }
}

}  // namespace

void CutProblem::reset(Size new_size) {
    size = new_size;
    for (Floats* costs : {&across, &down, &cost_if_new}) costs->assign(size.area(), 0.0f);
    labels.assign(size.area(), kOld);
}

double CutProblem::cost() const {
    const std::ptrdiff_t area = size.area(), cols = size.cols;
    const std::uint8_t* is_new = labels.data();
    return sum_of(area, [&](auto i) { return cost_if_new[i] * is_new[i]; }) +
           sum_of(area - 1, [&](auto i) { return across[i] * (is_new[i] ^ is_new[i + 1]); }) +
           sum_of(area - cols, [&](auto i) { return down[i] * (is_new[i] ^ is_new[i + cols]); });
}

void GraphCut::solve(CutProblem& problem, std::ptrdiff_t most_exact, std::size_t level) {
    if (std::count(problem.labels.begin(), problem.labels.end(), kFree) > most_exact) {
        if (coarse_.size() == level) coarse_.emplace_back();
        halve(problem, coarse_[level]);
        solve(coarse_[level], most_exact, level + 1);
        keep_band_free(problem, coarse_[level]);
    }
    solve_exactly(problem);
}

void GraphCut::keep_band_free(CutProblem& problem, const CutProblem& coarse) {
    const Size size = problem.size;
    guess_.resize(size.area());
    near_cut_.assign(size.area(), 0);
    for (int row = 0; row < size.rows; ++row) {
        const std::uint8_t* halved = &coarse.labels[coarse.size.index(row / 2, 0)];
        const std::uint8_t* labels = &problem.labels[size.index(row, 0)];
        std::uint8_t* guess = &guess_[size.index(row, 0)];
        for (int i = 0; i < size.cols / 2; ++i) guess[2 * i] = guess[2 * i + 1] = halved[i];
        guess[size.cols - 1] = halved[(size.cols - 1) / 2];
        TEXCORE_SIMD
        for (int col = 0; col < size.cols; ++col) {
            const std::uint8_t label = labels[col], coarser = guess[col];
            guess[col] = label == kFree ? coarser : label;
        }
    }
    std::vector<std::uint8_t> is_cut(size.cols);
    for (int row = 0; row < size.rows; ++row) {
        const std::uint8_t* guess = &guess_[size.index(row, 0)];
        const std::uint8_t* below = row + 1 < size.rows ? guess + size.cols : guess;
        std::uint8_t* cut = is_cut.data();
        const int last = size.cols - 1;
        TEXCORE_SIMD
        for (int col = 0; col < last; ++col) {
            cut[col] = (guess[col] != below[col]) | (guess[col] != guess[col + 1]);
        }
        cut[last] = guess[last] != below[last];
        for_each_equal(cut, size.cols, 1, [&](int col) {
            const int left = std::max(col - kBand + 1, 0), right = std::min(col + kBand, last);
            for (int y = std::max(row - kBand + 1, 0); y <= row + kBand && y < size.rows; ++y) {
                for (int x = left; x <= right; ++x) near_cut_[size.index(y, x)] = 1;
            }
        });
    }
    std::uint8_t* labels = problem.labels.data();
    const std::uint8_t *near_cut = near_cut_.data(), *guess = guess_.data();
    const std::ptrdiff_t area = size.area();
    TEXCORE_SIMD
    for (std::ptrdiff_t i = 0; i < area; ++i) {
        const std::uint8_t label = labels[i], guessed = guess[i];
        labels[i] = near_cut[i] ? label : guessed;
    }
}

void GraphCut::solve_exactly(CutProblem& problem) {
    const Size size = problem.size;
    std::vector<std::uint8_t>& labels = problem.labels;
    const int area = static_cast<int>(size.area());
    node_at_.resize(area);
    free_.clear();
    for_each_equal(labels.data(), area, kFree, [&](int at) {
        free_.push_back(at);
        node_at_[at] = static_cast<int>(free_.size());
    });
    flow_.reset(static_cast<int>(free_.size()));
    for (const int at : free_) {
        const int node = node_at_[at], col = at % size.cols;
        flow_.add_supply(node, -problem.cost_if_new[at]);
        const auto connect = [&](int other, MaxFlow::Axis axis, float cost) {
            if (labels[other] != kFree) {
                flow_.add_supply(node, labels[other] == kNew ? cost : -cost);
            } else if (other > at) {
                flow_.join(node, node_at_[other], axis, cost);
            }
        };
        const int above = at - size.cols, below = at + size.cols;
        if (col > 0) connect(at - 1, MaxFlow::kAcross, problem.across[at - 1]);
        if (col + 1 < size.cols) connect(at + 1, MaxFlow::kAcross, problem.across[at]);
        if (above >= 0) connect(above, MaxFlow::kDown, problem.down[above]);
        if (below < area) connect(below, MaxFlow::kDown, problem.down[at]);
    }
    flow_.solve();
    for (const int at : free_) labels[at] = flow_.with_source(node_at_[at]) ? kNew : kOld;
}

}  // namespace texcore
