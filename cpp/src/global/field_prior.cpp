#include "global/field_prior.hpp"

#include "support/random.hpp"

namespace geopursuit {

PriorOperator::PriorOperator(const FieldPrior& prior, const GaussGrid& grid)
    : grid_(grid),
      deviations_(scaled_by_degree(Spectrum::Ones(spectrum_size(grid.degree())),
                                   [&](int degree) { return std::sqrt(prior.variances[degree]); })),
      is_stationary_(prior.log_map.isZero(0)),
      map_(grid.synthesize(prior.log_map).array().exp()),
      weights_(grid.areas().cwiseProduct(map_)),
      inverse_weights_(grid.areas().cwiseQuotient(map_)) {}

Spectrum PriorOperator::multiplied(const Spectrum& spectrum, const Vector& weights) const {
  return is_stationary_ ? spectrum
                        : grid_.adjoint(grid_.synthesize(spectrum).cwiseProduct(weights));
}

Spectrum PriorOperator::white(const Vector& weights, std::mt19937& random) const {
  return grid_.adjoint(random_signs(grid_.size(), random).cwiseProduct(weights.cwiseSqrt()));
}

Spectrum PriorOperator::covariance(const Spectrum& spectrum) const {
  return multiplied(spectrum.cwiseProduct(deviations_), weights_).cwiseProduct(deviations_);
}

Spectrum PriorOperator::precision(const Spectrum& spectrum) const {
  return multiplied(spectrum.cwiseQuotient(deviations_), inverse_weights_)
      .cwiseQuotient(deviations_);
}

Vector PriorOperator::driving_noise(const Spectrum& adjoint_residual) const {
  return grid_.synthesize(adjoint_residual.cwiseProduct(deviations_))
      .cwiseProduct(map_.cwiseSqrt());
}

Spectrum PriorOperator::draw(std::mt19937& random) const {
  return white(weights_, random).cwiseProduct(deviations_);
}

Spectrum PriorOperator::draw_from_precision(std::mt19937& random) const {
  return white(inverse_weights_, random).cwiseQuotient(deviations_);
}

Spectrum blurred(const GaussGrid& grid, const Vector& values, double width) {
  return scaled_by_degree(grid.adjoint(values.cwiseProduct(grid.areas())), [&](int degree) {
    return std::exp(-degree * (degree + 1) * square(width) / 2);
  });
}

Vector degree_means(const Spectrum& spectrum) {
  Vector means(degree_of(spectrum) + 1);
  for (int degree = 0; degree < means.size(); ++degree)
    means[degree] = orders_of(spectrum, degree).mean();
  return means;
}

}  // namespace geopursuit
