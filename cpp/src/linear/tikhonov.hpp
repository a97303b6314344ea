// Tikhonov regularisation in harmonics, by preconditioned conjugate gradients (Hestenes and Stiefel
// 1952) on the transforms. With H the penalty's weights, the minimiser of J solves
//
//   primal:  (T' T + lambda H) f = T' y,    or dual:  (T H^-1 T' + lambda) w = y,  f = H^-1 T' w.
//
// For data that cover the sphere, the mean gain of each degree is nearly the normal matrix. Where
// they leave gaps it is not. The solver then moves to the dual system, if a factor of low rank is
// affordable there; if not, the low degrees get a dense block of their own.
#pragma once

#include <memory>
#include <optional>

#include "estimation/conjugate_gradients.hpp"
#include "linear/low_rank.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

// By the spacing of the data. Above it, an estimate has only the slow tail of its penalty or prior.
int last_resolved_degree(const Problem& problem, int limit);

class TikhonovSolver {
 public:
  struct Solution {
    Spectrum spectrum;
    double misfit = 0;
    double objective = 0;
    Termination termination = Termination::iteration_limit;

    [[nodiscard]] bool converged() const { return termination == Termination::converged; }
  };

  // Without a degree, it follows lambda.
  TikhonovSolver(const Problem& problem, Accuracy accuracy, double spare_bytes,
                 std::optional<int> degree = {});

  // Improves `solution` until J is within about `tolerance` times itself of its minimum. An
  // interruption leaves the solution so far.
  void solve(const Vector& data, double regularization, double tolerance, int most_iterations,
             Solution& solution);

  [[nodiscard]] int degree_for(double regularization) const;
  // The entries of H^-1, for each degree that any lambda lets through.
  [[nodiscard]] Vector variances() const;
  // Whether the band limit cuts off a part that matters.
  [[nodiscard]] bool is_truncated(double regularization) const;

  // Whether gaps have moved the solver to the dual system.
  [[nodiscard]] bool is_dual() const { return low_rank_.has_value(); }

 private:
  // The share of a degree that the solution keeps.
  [[nodiscard]] double filter(int degree, double regularization) const;
  // The number of parameters that evenly spread data would determine at this lambda.
  [[nodiscard]] double expected_freedom(double regularization) const;
  void prepare(double regularization);
  bool prepare_low_rank(double regularization);
  void prepare_block(double regularization);
  // Takes the solution's spectrum to this lambda and degree. Returns what it leaves of the data.
  Vector measure(const Vector& data, Solution& solution) const;
  void solve_primal(const Vector& data, double tolerance, int most_iterations, Solution& solution);
  void solve_dual(const Vector& data, double tolerance, int most_iterations, Solution& solution);
  [[nodiscard]] Spectrum precondition(const Spectrum& gradient) const;

  const Problem& problem_;
  Accuracy accuracy_;
  std::optional<int> fixed_degree_;
  std::unique_ptr<WhitenedTransform> transform_;

  double prepared_for_ = -1;
  Spectrum inverse_diagonal_;
  bool has_gaps_ = false;
  Index affordable_rank_;
  std::optional<LowRank> low_rank_;
  Matrix block_gram_;
  Matrix block_root_;
};

}  // namespace geopursuit
