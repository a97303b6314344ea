// The preconditioner's part for the caps that an inclined orbit never flies over.
//
// Averaged over longitude, the normal matrix N has a block for each order, and the fields within
// the caps are of low order. With the prior's precision P, the filter F = (N + P)^-1 P keeps just
// the fields that the data do not see. So F C F' is what the inverse of N + P lacks there.
#pragma once

#include "global/field_prior.hpp"
#include "problem/whitened_operator.hpp"

namespace geopursuit {

// The angle from each pole to the nearest row.
Eigen::Array2d polar_gap_widths(const Operator& forward);

class PolarGaps {
 public:
  // `ratios` are those of the signal to the noise in each degree.
  PolarGaps(const WhitenedOperator& forward, const PriorOperator& prior, const Vector& ratios);

  void add_to(Spectrum& result, const Spectrum& spectrum) const;

 private:
  std::vector<Matrix> blocks_;
};

}  // namespace geopursuit
