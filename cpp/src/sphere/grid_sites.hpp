// Scattered points as places on the fine grid, sorted so that neighbours share its cache lines.
#pragma once

#include <memory>
#include <vector>

#include "sphere/fine_grid.hpp"
#include "sphere/transform.hpp"

namespace geopursuit {

// The norms of points lie within `half` of `middle`. Norms that differ by rounding count as one.
struct NormRange {
  explicit NormRange(const Points& points);

  double middle;
  double half;
};

struct GridSite {
  double south;  // In cells, from the first node of the ranges.
  double east;
  double level;  // The norm, from -1 to 1 across its range.
  Index origin;
};

struct GridSites {
  // For a grid of `period` nodes round a great circle, and a window of `width` cells.
  GridSites(const Compute& compute, const Points& points, const NormRange& norms, Index period,
            Index width);

  Index count;
  std::unique_ptr<GridSite[]> list;
  std::vector<Index> band_starts;  // Sites are sorted into bands of latitude, one window high.
  NodeRange rows;
  NodeRange columns;  // In whole quads.
};

}  // namespace geopursuit
