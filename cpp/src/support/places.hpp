#pragma once

#include <numeric>
#include <vector>

#include "support/linear_algebra.hpp"

namespace geopursuit {

// Indices of a list, to be sorted or thinned in place of the list itself.
inline std::vector<Index> all_places(Index count, Index first = 0) {
  std::vector<Index> places(count);
  std::iota(places.begin(), places.end(), first);
  return places;
}

}  // namespace geopursuit
