// The regularisation path: the minimum of J at several lambdas, with its degrees of freedom by a
// Monte Carlo trace (Hutchinson 1990), and the statistics that follow from them. For few rows, the
// eigenvalues of K = T H^-1 T' give both exactly.
#pragma once

#include <map>
#include <vector>

#include "linear/tikhonov.hpp"
#include "linear/tuning.hpp"

namespace geopursuit {

struct Minimum {
  double regularization;
  double objective;
  double misfit;
  double freedom;  // The trace of the map from the data to their fit.
  double observations;
  bool converged;
  bool truncated;

  // Otherwise J may fall far below this, and the noise is less than it seems.
  [[nodiscard]] bool is_reliable() const { return converged && !truncated; }

  [[nodiscard]] double noise_variance() const { return misfit / redundancy(); }
  // Generalised cross-validation: the expected misfit on new data.
  [[nodiscard]] double score() const { return misfit * square(observations / redundancy()); }

 private:
  [[nodiscard]] double redundancy() const {
    return std::max(observations - freedom, tuning::least_redundancy_share * observations);
  }
};

class RegularizationPath {
 public:
  RegularizationPath(const Problem& problem, double spare_bytes);

  // Each lambda is solved once, from the solution of the one before.
  const Minimum& at(double regularization);

  [[nodiscard]] const std::map<double, Minimum>& known() const { return known_; }

 private:
  void decompose(const Problem& problem);
  [[nodiscard]] Minimum by_eigenvalues(double regularization) const;
  Minimum by_iteration(double regularization);

  const Misfit& misfit_;
  TikhonovSolver solver_;
  TikhonovSolver::Solution solution_;
  std::vector<TikhonovSolver::Solution> probe_solutions_;
  Vector eigenvalues_;
  Vector squared_data_;  // Along each eigenvector.
  std::map<double, Minimum> known_;
};

}  // namespace geopursuit
