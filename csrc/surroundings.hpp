// What the canvas shows around a place, so that a patch can avoid repeating it.
#pragma once

#include <vector>

#include "canvas.hpp"

namespace texcore {

class Surroundings {
  public:
    // Areas, in patches.
    struct Echo {
        float repeated;   // nearby pixels that the patch would show again; nearer ones count more
        float continued;  // the verbatim copy that the patch would extend
    };

    void read(const Canvas& canvas, Point place, Size patch, int atlas_cols);

    // Translations within `slack` pixels of each other count as one.
    Echo echo_of(Point corner, int slack) const;

  private:
    struct Sample {
        Point source, offset;
        float nearness;
    };

    Size patch_;
    float sample_area_ = 0;
    std::vector<Sample> samples_;
};

// Whether the patch would meet its own reflection, which cuts perfectly and looks like an ink blot.
bool mirrors(const Window& window, Grid<const std::int32_t> upright, Point corner, int slack);

}  // namespace texcore
