// When a pursuit ends: by the discrepancy principle, |y - T f| <= noise level |y|, or else by
// generalised cross-validation (Golub, Heath and Wahba 1979).
//
// Without a noise level there are two cases. A dense field is done when J is so close to its
// minimum that the gap is a small part of what the noise costs the minimiser itself. A field of few
// sources is done when the best atom is no better than one fitted to noise, and the model already
// predicts new data better than the minimiser would.
//
// A minimiser that is truncated or has not converged is no guide to either. The pursuit then goes
// on until its own cross-validation stops improving. On a dense survey the noise is learnt
// beforehand, and the pursuit ends when its atoms gain less than a few noise variances each.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "geopursuit/fit.hpp"
#include "greedy/approximation.hpp"
#include "linear/regularization_path.hpp"

namespace geopursuit {

// What atoms that were searched for count for in cross-validation.
double parameters_of(std::span<const Atom> atoms);

class Stopping {
 public:
  // A dense survey's minimiser is out of reach, so it has a noise variance in place of a path.
  Stopping(const FitOptions& options, RegularizationPath* path,
           std::optional<double> noise_variance)
      : options_(options), path_(path), noise_variance_(noise_variance) {}

  // `objectives` holds J before the first step and after each.
  std::optional<StopReason> reason(const Approximation& approximation,
                                   const std::vector<double>& objectives);

  bool is_noise(const Candidate& candidate, const Approximation& approximation);

  // Whether the model predicts new data far better than the minimiser does. From then on, the
  // minimiser is no longer the goal.
  bool outdoes_minimum(const Approximation& approximation);

  // What made the minimiser no guide, if it was consulted and something did.
  [[nodiscard]] std::optional<std::string> warning() const;

 private:
  bool has_stopped_improving(const Approximation& approximation, std::size_t step);
  const Minimum& minimum_for(double regularization);
  bool has_converged(const Approximation& approximation, const std::vector<double>& objectives);

  const FitOptions& options_;
  RegularizationPath* path_;
  std::optional<double> noise_variance_;
  const Minimum* minimum_ = nullptr;
  bool outdone_ = false;
  double best_score_ = std::numeric_limits<double>::infinity();
  std::size_t best_step_ = 0;
};

}  // namespace geopursuit
