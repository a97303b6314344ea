// The prior of a global field, a non-stationary Gaussian process: white noise, times the root of a
// map, through an isotropic filter.
//
// With D the root of each degree's variance and M the multiplication by the map, the covariance is
// D M D. So the spectrum has one shape everywhere, and a level that varies from place to place.
#pragma once

#include <random>

#include "sphere/gauss_grid.hpp"
#include "sphere/spectrum.hpp"

namespace geopursuit {

struct FieldPrior {
  Vector variances;  // Of a coefficient of each degree, far beyond what the data resolve.
  Spectrum log_map = Spectrum::Zero(1);
};

// On the spectra up to a grid's degree.
class PriorOperator {
 public:
  PriorOperator(const FieldPrior& prior, const GaussGrid& grid);

  [[nodiscard]] const GaussGrid& grid() const { return grid_; }
  [[nodiscard]] const Vector& map() const { return map_; }
  [[nodiscard]] bool is_stationary() const { return is_stationary_; }
  [[nodiscard]] double mean_level() const { return weights_.sum() / grid_.areas().sum(); }
  [[nodiscard]] const Spectrum& deviations() const { return deviations_; }

  [[nodiscard]] Spectrum covariance(const Spectrum& spectrum) const;
  // With the map's mean in its place.
  [[nodiscard]] Spectrum stationary_covariance(const Spectrum& spectrum) const {
    return mean_level() * spectrum.cwiseProduct(deviations_.cwiseAbs2());
  }
  // With the inverse map. But for the last degrees, that is the inverse of the covariance.
  [[nodiscard]] Spectrum precision(const Spectrum& spectrum) const;
  // The white noise on the grid behind the estimate C T' r. Its square is a density of degrees of
  // freedom.
  [[nodiscard]] Vector driving_noise(const Spectrum& adjoint_residual) const;
  // Random spectra whose covariances are those two.
  [[nodiscard]] Spectrum draw(std::mt19937& random) const;
  [[nodiscard]] Spectrum draw_from_precision(std::mt19937& random) const;

 private:
  [[nodiscard]] Spectrum multiplied(const Spectrum& spectrum, const Vector& weights) const;
  [[nodiscard]] Spectrum white(const Vector& weights, std::mt19937& random) const;

  const GaussGrid& grid_;
  Spectrum deviations_;
  bool is_stationary_;
  Vector map_;
  Vector weights_;  // The areas times the map, and over it.
  Vector inverse_weights_;
};

// A Gaussian mean of the values on a grid, as a spectrum. The width is in radians.
Spectrum blurred(const GaussGrid& grid, const Vector& values, double width);

// The mean over the orders of each degree.
Vector degree_means(const Spectrum& spectrum);

}  // namespace geopursuit
