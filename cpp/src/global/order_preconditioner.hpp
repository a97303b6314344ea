// The preconditioner's parts that couple the degrees of one order. Averaged over longitude, the
// normal matrix N has a block for each order. P is the prior's precision.
//
// The fields within the caps that an inclined orbit never flies over are of low order. The filter
// F = (N + P)^-1 P keeps just the fields that the data do not see, so F C F' is what the band
// preconditioner lacks there.
//
// Whitening along a track all but hides the fields that vary only across it. Each is a sum over
// many degrees, so those that the data decide get the whole of (N + P)^-1.
#pragma once

#include "global/field_prior.hpp"
#include "problem/whitened_operator.hpp"

namespace geopursuit {

// The angle from each pole to the nearest row.
Eigen::Array2d polar_gap_widths(const Operator& forward);

class OrderPreconditioner {
 public:
  // `ratios` are those of the signal to the noise in each degree. The part for the tracks is left
  // out if it would take more than `cycles`.
  OrderPreconditioner(const WhitenedOperator& forward, const PriorOperator& prior,
                      const Vector& ratios, double cycles);

  void add_to(Spectrum& result, const Spectrum& spectrum) const;

 private:
  // For each order from 0, the B of B B', from that degree on.
  std::vector<Matrix> of_gaps_;
  std::vector<Matrix> of_tracks_;
};

}  // namespace geopursuit
