// The two forms of collocation's equations under a prior C, for whitened rows T:
//
//   primal, the normal equations:  (T' T + C^-1) f = T' y,
//   dual:                          (T C T' + 1) r = y,  f = C T' r.
//
// The first is cheap wherever the data cover the sphere. Precise data on a few tracks or in a
// region need the second, with a factor of low rank. So do precise data on a coarse grid.
#pragma once

#include "estimation/conjugate_gradients.hpp"
#include "global/band_preconditioner.hpp"
#include "problem/whitened_operator.hpp"

namespace geopursuit {

struct FieldSolution {
  Spectrum field;             // Of simulated data, the truth less the estimate.
  Spectrum adjoint_residual;  // T' r, which equals C^-1 f.
  Vector residual;            // r = y - T f.
  Vector noise{};             // Of simulated data.
};

struct Solutions {
  std::vector<FieldSolution> all;  // The real one, and then the simulated ones.
  Termination termination;

  [[nodiscard]] const FieldSolution& real() const { return all.front(); }
  [[nodiscard]] auto simulated() const { return std::span(all).subspan(1); }
};

struct SolverTask {
  const WhitenedTransform& transform;
  const PriorOperator& prior;
  Vector data;
  Vector counts;  // The observations behind each row.
  Vector ratios;  // Of the signal to the noise in each degree, roughly.
  Index simulations;
  unsigned seed;
  // In noise variances: about how far a solution's objective may be above its least.
  double primal_tolerance;
  double dual_tolerance;
  std::function<void(double)> progress;  // Hears the share that is done.
};

// White noise for rows with these counts.
Vector draw_noise(const Vector& counts, std::mt19937& random);

// `noise_adjoints` are a few T' noise.
Solutions solve_primal(const SolverTask& task, const Spectrum& start, GaussGrids& grids,
                       std::vector<Spectrum> noise_adjoints, int most_iterations);

// `precondition` is about the inverse of T C T' + 1 under the prior's stationary part.
Solutions solve_dual(const SolverTask& task, const BlockMap& precondition);

}  // namespace geopursuit
