#include "search/patch_search.hpp"

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <queue>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "base/random.hpp"

namespace texcore {
namespace {

// Most of a texture's variance is in its brightness. Where one axis has this share, its distance
// alone rules out nearly every corner, at about half the cost of three planes.
constexpr double kScreenShare = 0.8;
// How many exact distances cost as much as computing the tight bounds, as a share of the corners.
constexpr double kScreenBudget = 0.015;
// A periodic image has thousands of equal patches, each bounded just under its score. After this
// many equal scores in a row, the rest are taken to be equal too, except in a plain draw.
constexpr int kMostTies = 256;

Floats padded_copy(Planes image) {
    Floats pixels(image.count * image.size.area() + kLanes);
    std::copy_n(image.data, image.count * image.size.area(), pixels.begin());
    return pixels;
}

Grid<const std::uint8_t> checked(Grid<const std::uint8_t> allowed, Size image, Size patch) {
    const Size corners = corners_within(image, patch);
    if (patch.rows < 1 || patch.cols < 1 || allowed.size.rows != corners.rows ||
        allowed.size.cols != corners.cols ||
        std::count(allowed.data, allowed.data + corners.area(), 0) == corners.area()) {
        throw std::invalid_argument("a patch search needs at least one allowed corner");
    }
    return allowed;
}

// Calls visit(corner, bound) wherever the bound is at most `limit`, which `visit` may lower.
template <class Visit>
void for_each_within(const ScoreBounds::Result& bounds, Size corners, const float& limit,
                     Visit visit) {
    for (int row = 0; row < corners.rows; ++row) {
        if (bounds.row_minima[row] > limit) continue;
        const float* scores = &bounds.scores[corners.index(row, 0)];
        for (int start = 0; start < corners.cols; start += kLanes) {
            const int end = std::min(start + kLanes, corners.cols);
            int hits = 0;
            for (int col = start; col < end; ++col) hits += scores[col] <= limit;
            for (int col = start; hits && col < end; ++col) {
                if (scores[col] <= limit) visit(Point{row, col}, scores[col]);
            }
        }
    }
}

Point lowest_in_row(const ScoreBounds::Result& bounds, Size corners, int row) {
    const float* scores = &bounds.scores[corners.index(row, 0)];
    const float* lowest = std::find(scores, scores + corners.cols - 1, bounds.row_minima[row]);
    return {row, static_cast<int>(lowest - scores)};
}

int lowest_row(const ScoreBounds::Result& bounds) {
    const Floats& minima = bounds.row_minima;
    const float lowest =
        vectorised([&] { return smallest(minima.data(), static_cast<int>(minima.size())); });
    return static_cast<int>(std::find(minima.begin(), minima.end() - 1, lowest) - minima.begin());
}

// Rules out the corners that are nearer than `spacing` to `centre`.
void exclude(ScoreBounds::Result& bounds, Size corners, Point centre, int spacing) {
    const int left = std::max(centre.col - spacing + 1, 0);
    const int right = std::min(centre.col + spacing, corners.cols);
    for (int row = std::max(centre.row - spacing + 1, 0);
         row < std::min(centre.row + spacing, corners.rows); ++row) {
        float* scores = &bounds.scores[corners.index(row, 0)];
        std::fill(scores + left, scores + right, kInfinity);
        bounds.row_minima[row] = vectorised([&] { return smallest(scores, corners.cols); });
    }
}

bool ranks_before(const Match& a, const Match& b) {
    return std::tie(a.score, a.corner.row, a.corner.col) <
           std::tie(b.score, b.corner.row, b.corner.col);
}

}  // namespace

PatchSearch::PatchSearch(const Fftw& fftw, Planes image, Grid<const std::uint8_t> allowed,
                         Size patch, int guide_planes)
    : pixels_(padded_copy(image)),
      marks_(allowed.data, allowed.data + allowed.size.area()),
      image_{pixels_.data(), image.count, image.size},
      allowed_(checked({marks_.data(), allowed.size}, image.size, patch)),
      patch_(patch),
      texture_planes_(image.count - guide_planes),
      correlator_(fftw, allowed_, patch),
      tight_(correlator_, image_, allowed_, texture_planes_, patch) {
    if (image.count == 1 || guide_planes > 0) return;
    double share = 0;
    std::vector<float> axis = principal_axis(image_, share);
    if (share >= kScreenShare) {
        screen_.emplace(correlator_, image_, allowed_, texture_planes_, patch, std::move(axis));
    }
}

PatchSearch::PatchSearch(const Fftw& fftw, Planes image, Size patch, int guide_planes)
    : PatchSearch(fftw, image,
                  {std::vector<std::uint8_t>(corners_within(image.size, patch).area(), 1).data(),
                   corners_within(image.size, patch)},
                  patch, guide_planes) {}

// Returns the exact score, or any value above `limit` if the score is above it.
float PatchSearch::score(const Query& query, Point corner, float limit,
                         const Scratch& scratch) const {
    const float distance = scratch.query.distance(image_[0][corner.row] + corner.col, limit);
    const std::ptrdiff_t at = corners().index(corner.row, corner.col);
    return larger(query.floor, distance) +
           (query.penalty ? query.penalty_scale * query.penalty[at] : 0);
}

// Returns nothing if the bounds leave more than `budget` corners to try.
std::optional<float> PatchSearch::best_score(const Query& query, int budget,
                                             Scratch& scratch) const {
    const ScoreBounds::Result& bounds = scratch.bounds;
    const Point lowest = lowest_in_row(bounds, corners(), lowest_row(bounds));
    float best = score(query, lowest, kInfinity, scratch);
    std::vector<Match> shortlist;
    for_each_within(bounds, corners(), best, [&](Point corner, float bound) {
        if (bound < best) shortlist.push_back({corner, bound});
    });
    // The most promising few usually hold the best, which then rules out most of the others.
    constexpr std::size_t kPromising = 16;
    const auto rest = shortlist.begin() + std::min(shortlist.size(), kPromising);
    std::nth_element(shortlist.begin(), rest, shortlist.end(), ranks_before);
    const auto in_the_running = [&](const Match& bound) { return bound.score < best; };
    const bool plain = budget == INT_MAX && !query.penalty && texture_planes_ == image_.count;
    int ties = 0;
    for (auto match = shortlist.begin(); match != shortlist.end() && ties < kMostTies; ++match) {
        if (match == rest && std::count_if(rest, shortlist.end(), in_the_running) > budget) {
            return std::nullopt;
        }
        if (!in_the_running(*match)) continue;
        const float exact = score(query, match->corner, best, scratch);
        ties = exact == best && !plain ? ties + 1 : 0;
        best = smaller(best, exact);
    }
    if (ties == kMostTies && budget < INT_MAX) return std::nullopt;  // loose bounds prove no tie
    return best;
}

Match PatchSearch::draw(const Query& query, double tolerance, std::uint64_t seed,
                        Scratch& scratch) const {
    scratch.query.pack(query, image_, texture_planes_, patch_);
    std::optional<float> best;
    if (screen_) {
        screen_->compute(query, scratch.bounds);
        best = best_score(query, static_cast<int>(kScreenBudget * corners().area()), scratch);
    }
    if (!best) {
        tight_.compute(query, scratch.bounds);
        best = best_score(query, INT_MAX, scratch);
    }
    // Every corner gets a random number, its ticket, and the lowest ticket among the corners within
    // the tolerance wins. This draw is uniform, does not depend on the bounds, and needs few exact
    // distances.
    const double most = std::numeric_limits<float>::max();
    const float limit = static_cast<float>(std::min((1 + tolerance) * *best, most));
    Match winner{};
    std::uint64_t lowest_ticket = UINT64_MAX;
    for_each_within(scratch.bounds, corners(), limit, [&](Point corner, float) {
        const std::uint64_t ticket = random_bits(seed, corners().index(corner.row, corner.col));
        if (ticket > lowest_ticket) return;
        const float exact = score(query, corner, limit, scratch);
        if (exact > limit) return;
        lowest_ticket = ticket;
        winner = {corner, exact};
    });
    return winner;
}

std::vector<Match> PatchSearch::nearest(const Query& query, int count, int spacing,
                                        Scratch& scratch) const {
    scratch.query.pack(query, image_, texture_planes_, patch_);
    ScoreBounds::Result& bounds = scratch.bounds;
    tight_.compute(query, bounds);

    // A corner moves from `bounds` to `scored` to `matches`, once nothing left can beat it.
    const auto ranks_after = [](const Match& a, const Match& b) { return ranks_before(b, a); };
    std::priority_queue<Match, std::vector<Match>, decltype(ranks_after)> scored(ranks_after);
    std::vector<Match> matches;
    int ties = 0;
    while (static_cast<int>(matches.size()) < count) {
        const int row = lowest_row(bounds);
        const Match bound{lowest_in_row(bounds, corners(), row), bounds.row_minima[row]};
        if (bound.score < kInfinity &&
            (scored.empty() || (ties < kMostTies && ranks_before(bound, scored.top())))) {
            const float exact = score(query, bound.corner, kInfinity, scratch);
            if (!scored.empty()) ties = exact == scored.top().score ? ties + 1 : 0;
            scored.push({bound.corner, exact});
            exclude(bounds, corners(), bound.corner, 1);
            continue;
        }
        if (scored.empty()) break;
        const Match next = scored.top();
        scored.pop();
        const auto is_near = [&](const Match& match) {
            return std::abs(match.corner.row - next.corner.row) < spacing &&
                   std::abs(match.corner.col - next.corner.col) < spacing;
        };
        if (spacing > 1 && std::any_of(matches.begin(), matches.end(), is_near)) continue;
        matches.push_back(next);
        if (spacing > 1) exclude(bounds, corners(), next.corner, spacing);
    }
    return matches;
}

}  // namespace texcore
