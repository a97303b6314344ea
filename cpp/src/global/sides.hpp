// Two ways to the estimate under a prior C, for whitened rows T:
//
//   (T' T + C^-1) f = T' y    on the spectrum's side,    (T C T' + 1) r = y    on the data's.
//
// The first is cheap wherever the data cover the sphere. Precise data on a few tracks or in a
// region need the second, with a factor of low rank.
#pragma once

#include "global/band_preconditioner.hpp"
#include "linear/low_rank.hpp"

namespace geopursuit {

struct SideSolution {
  Spectrum field;   // Of simulated data, the truth less the estimate.
  Spectrum pull;    // T' r, which the prior balances.
  Vector residual;  // r = y - T f.
  Vector noise{};   // Of simulated data.
};

struct SideSolutions {
  std::vector<SideSolution> all;  // The real one, and then the simulated ones.
  bool converged;

  [[nodiscard]] const SideSolution& real() const { return all.front(); }
  [[nodiscard]] auto simulated() const { return std::span(all).subspan(1); }
};

struct SideTask {
  const WhitenedTransform& transform;
  const PriorOperator& prior;
  Vector data;
  Vector counts;  // The observations behind each row.
  Vector ratios;  // Of the signal to the noise in each degree, roughly.
  Index simulations;
  unsigned seed;
  // In noise variances: about how far a solution's objective may be above its least.
  double tolerance;
};

// White noise for rows with these counts.
Vector draw_noise(const Vector& counts, std::mt19937& random);

// `noise_pulls` are a few T' noise.
SideSolutions solve_for_spectrum(const SideTask& task, const Spectrum& start, GaussGrids& grids,
                                 std::vector<Spectrum> noise_pulls, int most_iterations);

SideSolutions solve_for_residual(const SideTask& task, const LowRank& factor);

}  // namespace geopursuit
