#include "greedy/noise_gain.hpp"

#include <algorithm>

#include "greedy/tuning.hpp"

namespace geopursuit {

double noise_gain(double observations, double squared_noise) {
  return (2 * std::log(observations) + tuning::noise_margin) * squared_noise / observations;
}

double noise_gain(const Approximation& approximation) {
  return noise_gain(approximation.problem().misfit().observations(), approximation.misfit());
}

double noise_gain(const Approximation& approximation, const Field& atom) {
  if (!tuning::judges_noise_locally) return noise_gain(approximation);
  const Vector image = approximation.forward().apply(atom);
  const Vector weights = image.cwiseAbs2();
  // What the atom itself explains is not noise.
  const double share = image.dot(approximation.residual()) / (weights.sum() + tiny);
  const Vector squares = (approximation.residual() - share * image).cwiseAbs2();
  const double excess = weights.dot(squares) / (weights.sum() * squares.mean() + tiny);
  return std::max(excess, 1.0) * noise_gain(approximation);
}

}  // namespace geopursuit
