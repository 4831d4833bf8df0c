#include "methods/gaussian/shortlist_search.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "base/parallel.hpp"

namespace texcore {
namespace {

// A block of corners is dropped as soon as a stage of this many dimensions rules them all out.
constexpr int kStage = 8, kBlock = 2 * kLanes;
constexpr int kListedPerDescent = 8, kMostMoves = 4;

bool is_better(const Match& a, const Match& b) {
    return std::tie(a.score, a.corner.row, a.corner.col) <
           std::tie(b.score, b.corner.row, b.corner.col);
}

void insert_in_order(std::vector<Match>& matches, Match match) {
    matches.insert(std::upper_bound(matches.begin(), matches.end(), match, is_better), match);
}

// Orders the rows as the leaves of a k-d tree over the first stage, with a block in each leaf.
void group_similar(Grid<const float> descriptors, int* rows, int count) {
    if (count <= kBlock) return;
    float spans[kStage];
    for (int k = 0; k < kStage; ++k) {
        float low = kInfinity, high = -kInfinity;
        for (int i = 0; i < count; ++i) {
            low = smaller(low, descriptors[rows[i]][k]);
            high = larger(high, descriptors[rows[i]][k]);
        }
        spans[k] = high - low;
    }
    const auto widest = std::max_element(spans, spans + kStage) - spans;
    const int half = round_up(count / 2, kBlock);
    std::nth_element(rows, rows + half, rows + count, [&](int a, int b) {
        return std::tie(descriptors[a][widest], a) < std::tie(descriptors[b][widest], b);
    });
    group_similar(descriptors, rows, half);
    group_similar(descriptors, rows + half, count - half);
}

}  // namespace

ShortlistSearch::ShortlistSearch(Planes image, Size patch, const Descriptors& descriptors,
                                 int threads)
    : pixels_(image.count * image.size.area() + kLanes),
      image_{pixels_.data(), image.count, image.size},
      axes_(descriptors.axes),
      patch_(patch),
      corners_(corners_within(image.size, patch)),
      lattice_{(corners_.rows - 1) / descriptors.cell + 1,
               (corners_.cols - 1) / descriptors.cell + 1},
      cell_(descriptors.cell),
      length_(descriptors.length),
      guides_(descriptors.cells.count),
      dimensions_(axes_.count / guides_),
      stages_(round_up(dimensions_, kStage) / kStage),
      blocks_(static_cast<int>((lattice_.area() + kBlock - 1) / kBlock)),
      table_(std::size_t{kStage} * kBlock * stages_ * blocks_) {
    std::copy_n(image.data, image.count * image.size.area(), pixels_.begin());
    const Size size{static_cast<int>(lattice_.area()), stages_ * kStage};
    Floats described(size.area());
    parallel_for(lattice_.rows, threads, [&](int row, int) {
        Floats cells(guides_ * axes_.size.area());
        for (int col = 0; col < lattice_.cols; ++col) {
            float* out = cells.data();
            for (int plane = 0; plane < guides_; ++plane) {
                for (int down = 0; down < axes_.size.rows; ++down) {
                    const float* in = descriptors.cells[plane][row + down] + col;
                    out = std::copy_n(in, axes_.size.cols, out);
                }
            }
            describe(cells.data(), &described[lattice_.index(row, col) * size.cols]);
        }
    });
    lay_out({described.data(), size});
}

void ShortlistSearch::describe(const float* cells, float* descriptor) const {
    const int length = static_cast<int>(guides_ * axes_.size.area());
    vectorised([&] {
        for (int i = 0; i < dimensions_; ++i) {
            descriptor[i] = dot(cells, axes_[i * guides_].data, length);
        }
    });
}

void ShortlistSearch::lay_out(Grid<const float> descriptors) {
    std::vector<int> order(descriptors.size.rows);
    std::iota(order.begin(), order.end(), 0);
    group_similar(descriptors, order.data(), descriptors.size.rows);
    lowest_.assign(kStage * blocks_, kInfinity);
    highest_.assign(kStage * blocks_, -kInfinity);
    for (const int at : order) {
        const std::size_t block = listed_.size() / kBlock, place = listed_.size() % kBlock;
        const float* values = descriptors[at];
        for (int k = 0; k < descriptors.size.cols; ++k) {
            const std::size_t stage = k / kStage * blocks_ + block;
            table_[(stage * kStage + k % kStage) * kBlock + place] = values[k];
        }
        for (int k = 0; k < kStage; ++k) {
            const std::size_t side = k * blocks_ + block;
            lowest_[side] = smaller(lowest_[side], values[k]);
            highest_[side] = larger(highest_[side], values[k]);
        }
        listed_.push_back({at / lattice_.cols * cell_, at % lattice_.cols * cell_});
    }
}

void ShortlistSearch::set_penalty(const float* penalty) {
    // The corners that only fill the last block can never be chosen.
    penalty_.resize(std::size_t{kBlock} * blocks_, kInfinity);
    for (std::size_t i = 0; i < listed_.size(); ++i) {
        penalty_[i] = penalty ? penalty[corners_.index(listed_[i].row, listed_[i].col)] : 0;
    }
    least_penalty_.resize(blocks_);
    for (int block = 0; block < blocks_; ++block) {
        least_penalty_[block] = smallest(&penalty_[block * kBlock], kBlock);
    }
}

void ShortlistSearch::describe_query(const Query& query, Scratch& scratch) const {
    const Planes values{query.values, image_.count, patch_};
    const float share = 1 / static_cast<float>(cell_ * cell_);
    scratch.cells.assign(guides_ * axes_.size.area(), 0.0f);
    for (int plane = 0; plane < guides_; ++plane) {
        for (int row = 0; row < axes_.size.rows * cell_; ++row) {
            const float* in = values[image_.count - guides_ + plane][row];
            float* out = &scratch.cells[axes_.size.index(plane * axes_.size.rows + row / cell_, 0)];
            for (int offset = 0; offset < cell_; ++offset) {
                for (int i = 0; i < axes_.size.cols; ++i) out[i] += share * in[i * cell_ + offset];
            }
        }
    }
    scratch.descriptor.assign(stages_ * kStage, 0.0f);
    describe(scratch.cells.data(), scratch.descriptor.data());
}

// No corner of a block scores less than the distance to the box round the block's descriptors.
void ShortlistSearch::bound_blocks(float penalty_scale, Scratch& scratch) const {
    const int blocks = blocks_;
    scratch.bounds.resize(blocks);
    float* bounds = scratch.bounds.data();
    for (int i = 0; i < blocks; ++i) bounds[i] = penalty_scale * least_penalty_[i];
    for (int k = 0; k < kStage; ++k) {
        const float ours = scratch.descriptor[k];
        const float *lowest = &lowest_[k * blocks], *highest = &highest_[k * blocks];
        TEXCORE_SIMD
        for (int i = 0; i < blocks; ++i) {
            const float gap = ours - smaller(larger(ours, lowest[i]), highest[i]);
            bounds[i] += gap * gap;
        }
    }
}

// Lists the block's corners that score under `limit`, and returns the limit for the next block.
float ShortlistSearch::list_block(std::ptrdiff_t block, float penalty_scale, float limit,
                                  Scratch& scratch) const {
    float sums[kBlock];
    const float* penalty = &penalty_[block * kBlock];
    TEXCORE_SIMD
    for (int i = 0; i < kBlock; ++i) sums[i] = penalty_scale * penalty[i];
    for (std::ptrdiff_t stage = 0; stage < stages_; ++stage) {
        const float* theirs = &table_[(stage * blocks_ + block) * kStage * kBlock];
        const float* ours = &scratch.descriptor[stage * kStage];
        int within = 0;
        for (int i = 0; i < kBlock; ++i) {
            const auto square = [&](int k) {
                const float difference = theirs[k * kBlock + i] - ours[k];
                return difference * difference;
            };
            sums[i] += ((square(0) + square(1)) + (square(2) + square(3))) +
                       ((square(4) + square(5)) + (square(6) + square(7)));
            within += sums[i] < limit;
        }
        if (!within) return limit;
    }
    std::vector<Match>& shortlist = scratch.shortlist;
    for (int i = 0; i < kBlock; ++i) {
        if (!(sums[i] < limit)) continue;
        insert_in_order(shortlist, {listed_[block * kBlock + i], sums[i]});
        if (static_cast<int>(shortlist.size()) > length_) shortlist.pop_back();
        if (static_cast<int>(shortlist.size()) == length_) limit = shortlist.back().score;
    }
    return limit;
}

void ShortlistSearch::fill_shortlist(float penalty_scale, Scratch& scratch) const {
    scratch.shortlist.clear();
    vectorised([&] {
        bound_blocks(penalty_scale, scratch);
        Floats& bounds = scratch.bounds;
        float limit = kInfinity;
        const auto visit = [&](std::ptrdiff_t block) {
            limit = list_block(block, penalty_scale, limit, scratch);
            bounds[block] = kInfinity;
        };
        // The nearest blocks go first, since a low limit rules out most of the others.
        visit(std::min_element(bounds.begin(), bounds.end()) - bounds.begin());
        for (const float share : {0.25f, 1.0f}) {
            for (int block = 0; block < blocks_; ++block) {
                if (bounds[block] < share * limit) visit(block);
            }
        }
    });
}

// Keeps the best `count` in `scored`. Returns the score, or infinity if it is above `limit` and
// also too high to be kept.
float ShortlistSearch::score(const Query& query, Point corner, int count, float limit,
                             Scratch& scratch) const {
    std::vector<Match>& scored = scratch.scored;
    for (const Match& match : scored) {
        if (match.corner == corner) return match.score;
    }
    limit =
        static_cast<int>(scored.size()) < count ? kInfinity : larger(limit, scored.back().score);
    const std::ptrdiff_t at = corners_.index(corner.row, corner.col);
    const float penalty = query.penalty ? query.penalty_scale * query.penalty[at] : 0;
    const float room = limit - penalty;
    const float distance = scratch.query.distance(image_[0][corner.row] + corner.col, room);
    if (distance > room) return kInfinity;
    insert_in_order(scored, {corner, distance + penalty});
    if (static_cast<int>(scored.size()) > count) scored.pop_back();
    return distance + penalty;
}

void ShortlistSearch::score_continuations(const Query& query, Point place, int count,
                                          Scratch& scratch) const {
    const int left = place.col - patch_.cols + 1;
    auto other = chosen_.lower_bound({place.row - patch_.rows + 1, left});
    while (other != chosen_.end() && other->first.first <= place.row) {
        const auto [row, col] = other->first;
        if (col < left || col >= place.col + patch_.cols) {
            other = chosen_.lower_bound({row + (col >= left), left});
            continue;
        }
        const Point to{other->second.row + place.row - row, other->second.col + place.col - col};
        if (corners_.contains(to.row, to.col)) score(query, to, count, 0, scratch);
        ++other;
    }
}

// Moves along the axes while that lowers the score, in steps that halve down to one pixel.
void ShortlistSearch::descend(const Query& query, Match from, int count, Scratch& scratch) const {
    for (int step = std::max(cell_ / 2, 1); step > 0; step /= 2) {
        for (int move = 0; move < kMostMoves; ++move) {
            const Point centre = from.corner;
            for (const Point way : {Point{0, -1}, Point{0, 1}, Point{-1, 0}, Point{1, 0}}) {
                const Point to{from.corner.row + step * way.row, from.corner.col + step * way.col};
                if (!corners_.contains(to.row, to.col)) continue;
                const float there = score(query, to, count, from.score, scratch);
                if (there < from.score) from = {to, there};
            }
            if (from.corner == centre) break;
        }
    }
}

std::vector<Match> ShortlistSearch::nearest(const Query& query, Point place, int count,
                                            Scratch& scratch) const {
    describe_query(query, scratch);
    const float cell_weight = query.weights[patch_.area()] * static_cast<float>(cell_ * cell_);
    fill_shortlist(query.penalty_scale / cell_weight, scratch);

    scratch.query.pack(query, image_, image_.count - guides_, patch_);
    scratch.scored.clear();
    const int descents = std::max(length_ / kListedPerDescent, 1), kept = std::max(count, descents);
    score_continuations(query, place, kept, scratch);
    for (const Match& match : scratch.shortlist) score(query, match.corner, kept, 0, scratch);
    scratch.shortlist = scratch.scored;
    scratch.shortlist.resize(std::min<std::size_t>(scratch.shortlist.size(), descents));
    for (const Match& match : scratch.shortlist) descend(query, match, kept, scratch);
    scratch.scored.resize(std::min<std::size_t>(scratch.scored.size(), count));
    return scratch.scored;
}

}  // namespace texcore
