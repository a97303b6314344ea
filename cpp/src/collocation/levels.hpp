// The level of each set of a survey: a constant in its values that is no part of the field, such as
// a datum, a bias, or the infinite slab of a Bouguer anomaly.
#pragma once

#include "problem/observation_set.hpp"

namespace geopursuit {

struct Offset {
  double value = 0;
  double deviation = 0;
};

struct Levels {
  // Those that have one, in the order of their columns in X. The leading set is the first, if it
  // has one.
  std::vector<Index> sets;
  Index leader;  // The set at whose level a model predicts.
};

// One for each set but the pseudo-observations.
Levels all_levels(std::span<const ObservationSet> sets);

// X: a column for each level, and then the sets' other nuisance parameters.
Matrix design_of(std::span<const ObservationSet> sets, const Levels& levels);

// The values less a first estimate of X beta, so that a large level is not taken for the field's
// size.
Vector less_levels(std::span<const ObservationSet> sets, const Levels& levels);

}  // namespace geopursuit
