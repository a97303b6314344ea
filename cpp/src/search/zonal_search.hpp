// Maximises the exact gain A(d)^2 / B(d) over the centre of one kernel or wavelet: globally by
// DIRECT, and locally by sequential quadratic programming (Schneider and Michel 2022).
#pragma once

#include "greedy/approximation.hpp"
#include "search/avoidance.hpp"
#include "search/optimizer.hpp"

namespace geopursuit {

class ZonalSearch {
 public:
  ZonalSearch(const Approximation& approximation, Family family)
      : approximation_(approximation), family_(family), avoidance_(approximation, family) {}

  // All gains include the spline of `Avoidance`.
  [[nodiscard]] double gain(const Zonal& atom) const;
  [[nodiscard]] Jet gain_with_gradient(const Zonal& atom) const;

  [[nodiscard]] Candidate polish(const Candidate& start, const OptimizerBudget& budget) const;
  [[nodiscard]] Candidate search_ball(const OptimizerBudget& budget) const;

 private:
  const Approximation& approximation_;
  Family family_;
  Avoidance<3> avoidance_;
};

}  // namespace geopursuit
