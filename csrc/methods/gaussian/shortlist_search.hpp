// An approximate patch search for the finer scales, where the guide planes decide most of a score.
//
// A few numbers describe the guide under each corner of a coarse lattice. The corners with the
// nearest descriptors get exact scores, and the best of those then move downhill, off the lattice.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "search/query.hpp"

namespace texcore {

struct Descriptors {
    int cell = 0;    // the lattice's spacing, in pixels
    int length = 0;  // of the shortlist, or 0 if there are no descriptors
    Planes cells;    // the guide planes' mean in each square between lattice points
    Planes axes;     // orthonormal patches of cells, each with a plane for each guide plane
};

class ShortlistSearch {
  public:
    // Working memory. Each thread needs its own.
    struct Scratch {
        PackedQuery query;
        Floats cells, descriptor, bounds;
        std::vector<Match> shortlist, scored;
    };

    // The last planes of `image` are the guides. The descriptors' axes must outlive the search.
    ShortlistSearch(Planes image, Size patch, const Descriptors& descriptors, int threads);

    // Call this with the penalty of the queries that follow, which may be null.
    void set_penalty(const float* penalty);

    // Records the best corner for a place in the output. Its continuation is then also tried for
    // each place that overlaps this one, since descriptors miss fine detail.
    void remember(Point place, Point corner) { chosen_[{place.row, place.col}] = corner; }

    // The best `count` corners that were tried, best first. The query's guide weights must all be
    // equal and above 0.
    std::vector<Match> nearest(const Query& query, Point place, int count, Scratch& scratch) const;

  private:
    void describe(const float* cells, float* descriptor) const;
    void lay_out(Grid<const float> descriptors);
    void bound_blocks(float penalty_scale, Scratch& scratch) const;
    float list_block(std::ptrdiff_t block, float penalty_scale, float limit,
                     Scratch& scratch) const;
    void describe_query(const Query& query, Scratch& scratch) const;
    void fill_shortlist(float penalty_scale, Scratch& scratch) const;
    float score(const Query& query, Point corner, int count, float limit, Scratch& scratch) const;
    void score_continuations(const Query& query, Point place, int count, Scratch& scratch) const;
    void descend(const Query& query, Match from, int count, Scratch& scratch) const;

    Floats pixels_;
    Planes image_, axes_;
    Size patch_, corners_, lattice_;
    int cell_, length_, guides_, dimensions_, stages_, blocks_;
    Floats table_;  // indexed by stage, block of corners, dimension in the stage, corner
    std::vector<Point> listed_;  // the corners in the table's order. A block holds similar ones
    Floats lowest_, highest_;    // indexed by dimension in the first stage, block
    Floats penalty_, least_penalty_;  // of each corner, and of each block
    std::map<std::pair<int, int>, Point> chosen_;
};

}  // namespace texcore
