// Learns the map: it grows where the real pull is stronger than the simulated ones, over a patch
// that holds some degrees of freedom.
#pragma once

#include "global/sides.hpp"

namespace geopursuit {

class RoughnessEvidence {
 public:
  // `density` is that of the degrees of freedom where there are data, for each steradian.
  RoughnessEvidence(const PriorOperator& prior, const SideSolutions& solutions, double density);

  // The share of the patches' scatter that is not chance. It needs two simulations.
  [[nodiscard]] double significance() const;
  [[nodiscard]] Spectrum next_log_map(double step) const;

 private:
  const PriorOperator& prior_;
  double width_;
  Eigen::ArrayXXd patches_;  // A column for each solution, with its mean about each node.
};

}  // namespace geopursuit
