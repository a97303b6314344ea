#include "problem/long_waves.hpp"

#include <algorithm>

#include "forward/quantity.hpp"
#include "problem/tuning.hpp"
#include "sphere/geometry.hpp"
#include "sphere/regional_lattice.hpp"

namespace geopursuit {
namespace {

// The mean over the orders that have a sigma, or 0.
double stated_variance(const Harmonics& reference, int degree) {
  const std::size_t side = reference.max_degree + 1;
  double squares = 0;
  double count = tiny;
  for (std::size_t entry = degree * side; entry < reference.sigma.size(); entry += side * side) {
    for (const double sigma : std::span(reference.sigma).subspan(entry, degree + 1)) {
      squares += square(sigma);
      count += sigma > 0 ? 1 : 0;
    }
  }
  return squares / count;
}

}  // namespace

LongWaves::LongWaves(const Body& body, const std::optional<Harmonics>& reference)
    : body_(body),
      errors_(Vector::Zero(
          1 + (reference ? std::min(reference->max_degree, tuning::trusted_degree) : 0))) {
  const double unit = 4 * pi * square(body.gm / body.radius);
  // Crusts bear like stresses, so the coefficients go with one over the square of gravity.
  const double softness = square(earth_gm / square(earth_radius) / (body.gm / square(body.radius)));
  kaula_variance_ = unit * square(tuning::kaula_coefficient * softness);
  for (int own = 2; reference && own <= degree(); ++own) {
    const double stated = stated_variance(*reference, own);
    const double usual =
        softness * tuning::usual_reference_error * std::exp(own / tuning::error_growth_degrees);
    errors_[own] = unit * (stated > 0 ? stated : square(usual));
  }
}

double LongWaves::deepest_layer() const { return tuning::depth_by_degree / (degree() + tiny); }

// Their noise is white, and at least as large in every degree as the reference's errors. It also
// has the variance of what is left up there of the degrees that follow.
std::optional<ObservationSet> LongWaves::pseudo_observations(const Network& network,
                                                             const LayerPrior& prior) const {
  if (degree() < tuning::least_stated_degree ||
      prior.depths.maxCoeff() * degree() < tuning::least_stated_depth)
    return std::nullopt;
  const double height = tuning::height_by_degree / degree();
  double power = 0;
  for (int own = 2; own <= degree(); ++own)
    power = std::max(power, errors_[own] * std::exp(-2 * (own + 1) * height));
  double leak = 0;
  for (int own = degree() + 1; own <= 2 * degree(); ++own)
    leak +=
        (2 * own + 1) / (4 * pi) * powers_at(prior, own).sum() * std::exp(-2 * (own + 1) * height);
  const RegionalLattice lattice = lattice_around(
      network.directions(), tuning::spacing_by_height * height, tuning::margin_by_height * height);
  const Index count = lattice.directions.cols();
  ObservationSet set{.stations = StationSet{potential_itself(), {}, {}, Place::reference},
                     .values = Vector::Zero(count),
                     .sigma = Vector::Constant(count, std::sqrt(power / lattice.cell_area + leak))};
  for (Index row = 0; row < count; ++row) {
    set.stations.first.longitude.push_back(longitude_of(lattice.directions.col(row)));
    set.stations.first.latitude.push_back(latitude_of(lattice.directions.col(row)));
    set.stations.first.radius.push_back(std::exp(height) * body_.radius);
  }
  return set;
}

Vector LongWaves::unseen_variances(double width) const {
  const auto last = static_cast<Index>(std::min(pi / width, tuning::last_unseen_degree));
  Vector variances = Vector::Zero(last + 1);
  for (Index own = 2; own <= last; ++own)
    variances[own] = own <= degree() ? errors_[own] : kaula_variance_ / std::pow(own, 4);
  return variances;
}

}  // namespace geopursuit
