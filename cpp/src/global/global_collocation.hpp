// Least-squares collocation in spherical harmonics (Moritz 1978), for data from orbit:
//
//   f = (T' T + C^-1)^-1 T' y,    for whitened rows T.
//
// C and the noise come from variance component estimation with Monte Carlo traces (Hutchinson
// 1990). An update solves for the data, and for a few sets that are simulated from the present
// prior and noise. A component is raised if the real solution has more of it than the simulated.
#pragma once

#include <optional>

#include "global/noise_variances.hpp"
#include "global/primal_dual.hpp"
#include "global/spectrum_learning.hpp"
#include "linear/block_circulant.hpp"
#include "linear/low_rank.hpp"
#include "prior/sampled_uncertainty.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

// Beside the polar caps.
bool has_wide_gaps(const Problem& problem);

class GlobalCollocation {
 public:
  // What an update learns beside the spectrum and each set's noise.
  enum class Maps { neither, both };

  struct Setting {
    double coverage;  // Of the sphere, by the rows before they were condensed.
    bool has_wide_gaps;
    std::optional<int> max_degree;
    double spare_bytes;
  };

  // The data must not all be 0.
  GlobalCollocation(Problem problem, const Setting& setting);

  // The same data, whitened by noise that was learnt from all their rows. What was learnt of the
  // field stays.
  void whiten(Misfit misfit);

  // Returns how much the prior and the noise have changed, as a logarithm.
  double update(Maps maps);
  // The estimate under what was learnt. `progress` hears the share that is done.
  Termination finish(const std::function<void(double)>& progress = [](double) {});

  // These are in the problem's units, and as of the last solution.
  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] const Spectrum& field() const { return field_; }
  // The estimate plus an error of the size that it has.
  [[nodiscard]] Spectrum plausible_field() const { return field_ + errors_.front(); }
  // What the estimate leaves of the problem's data.
  [[nodiscard]] const Vector& residual() const { return residual_; }
  [[nodiscard]] double freedom() const { return freedom_; }
  [[nodiscard]] double objective() const { return objective_; }
  [[nodiscard]] const NoiseVariances& noise() const { return noise_; }
  [[nodiscard]] bool is_beside_wide_gaps() const { return setting_.has_wide_gaps; }
  // Whether the data hold degrees above the highest that is estimated.
  [[nodiscard]] bool is_truncated() const { return is_truncated_; }
  // For the rows' values before whitening. Each has a column for each group.
  struct Parameters {
    Matrix values;
    Matrix variances;
  };
  [[nodiscard]] Parameters nuisance_parameters(const Vector& values) const;
  // In the caller's units. Before `finish`, it rests on a few samples.
  [[nodiscard]] SampledUncertainty uncertainty(const Body& body) const;

 private:
  [[nodiscard]] int highest_degree() const;
  void adopt_spectrum();
  void prepare();
  bool prepare_factor();
  [[nodiscard]] Vector stationary_variances() const;
  std::optional<Solutions> solve_with_factor(const SolverTask& task);
  [[nodiscard]] double tolerance() const;
  [[nodiscard]] int trial_iterations(Index columns) const;
  Solutions solve(Index simulations, double primal_tolerance,
                  const std::function<void(double)>& progress);
  [[nodiscard]] Vector signal_ratios() const;
  [[nodiscard]] int next_degree();

  std::optional<Problem> problem_;
  Setting setting_;
  int peak_;
  NoiseVariances noise_;
  SpectrumLearner spectrum_;
  FieldPrior prior_;
  std::optional<double> map_significance_;
  int degree_;
  bool is_truncated_ = false;
  unsigned rounds_ = 0;

  // Of the present prior, noise and degree.
  GaussGrids grids_;
  std::optional<WhitenedTransform> transform_;
  std::optional<PriorOperator> operator_;
  std::vector<Spectrum> noise_adjoints_;
  Vector gains_;  // The mean of |T Y_nm|^2 over the orders.

  // The dual system's factor, the rows' weights and the prior's variances that it was built for,
  // and their ratios to the noise's. Those are empty after a new whitening.
  bool wants_factor_ = false;
  bool can_have_factor_ = true;
  std::optional<RegularGrid> regular_grid_;
  std::optional<LowRank> factor_;
  Vector factored_weights_;
  Vector factored_variances_;
  Vector factored_ratios_;

  Spectrum field_;
  Vector residual_;
  std::vector<Spectrum> errors_;
  double freedom_ = 0;
  double objective_ = 0;
};

}  // namespace geopursuit
