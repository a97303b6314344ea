#include "water/filter.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "support/errors.hpp"
#include "support/random.hpp"
#include "water/tuning.hpp"

namespace geopursuit {
namespace {

// The blocks would be exact for a variance that is the same everywhere. One between the quiet sea's
// and the mean serves both best.
OrderBlocks approximate_inverse(const Masses& masses, const Vector& variances,
                                const OrderBlocks& noise) {
  Eigen::Vector2d typical;
  for (const Masses::Shape shape : {Masses::sharp, Masses::broad})
    typical[shape] = square(variances(masses.of(shape)).cwiseSqrt().mean());
  const Spectrum ones = Spectrum::Ones(spectrum_size(noise.degree()));
  return noise
      .plus_diagonal(
          scaled_by_degree(ones, [&](int degree) { return masses.power(degree, typical); }))
      .inverse();
}

}  // namespace

Filter::Filter(const Masses& masses, Vector variances, OrderBlocks noise)
    : masses_(masses),
      variances_(std::move(variances)),
      noise_(std::move(noise)),
      precision_(noise_.inverse()),
      preconditioner_(approximate_inverse(masses, variances_, noise_)) {}

Filter::Estimate Filter::solve(const Compute& compute, const Matrix& data, double tolerance) const {
  constexpr int steps_between_checks = 3;
  const DualSystem system(
      *this, [this](const Vector& rows) { return noise_ * rows; },
      by_columns(compute, [this](const Vector& rows) { return preconditioner_ * rows; }));
  Iterate state{data};
  const Termination termination = system.solve(compute, state, tuning::most_water_iterations, [&] {
    if (state.iterations % steps_between_checks != 1 && state.gain > 0) return false;
    const double most = square(tolerance) * static_cast<double>(data.rows());
    return std::all_of(
        state.residual.colwise().begin(), state.residual.colwise().end(),
        [&](const Spectrum& residual) { return residual.dot(precision_ * residual) <= most; });
  });
  if (termination != Termination::converged) {
    reject(failure_of(termination, state.iterations),
           ". The months' noise is far less than a satellite's: are they filtered already?");
  }
  return {state.by_product, state.solution};
}

std::pair<Vector, Spectrum> Filter::simulate(const OrderBlocks& roots, unsigned seed) const {
  std::mt19937 bits(seed);
  Vector weights = variances_.cwiseSqrt().cwiseProduct(random_signs(masses_.size(), bits));
  const Spectrum signal = masses_.image(weights);
  return {std::move(weights), signal + roots * random_signs(signal.size(), bits)};
}

}  // namespace geopursuit
