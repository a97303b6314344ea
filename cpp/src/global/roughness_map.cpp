#include "global/roughness_map.hpp"

#include "estimation/variance_update.hpp"
#include "global/tuning.hpp"
#include "sphere/geometry.hpp"

namespace geopursuit {

RoughnessUpdate::RoughnessUpdate(const PriorOperator& prior, const Solutions& solutions,
                                 double density)
    : prior_(prior),
      width_(std::sqrt(tuning::freedom_per_patch / (4 * pi * density))),
      inertia_(tuning::map_inertia * density),
      patches_(prior.grid().size(), std::ssize(solutions.all)) {
  const GaussGrid& grid = prior.grid();
  for (Index index = 0; index < patches_.cols(); ++index) {
    const Vector squares = prior.driving_noise(solutions.all[index].adjoint_residual).cwiseAbs2();
    patches_.col(index) = grid.synthesize(blurred(grid, squares, width_)).cwiseMax(0);
  }
  // The level of the whole is the spectrum's to learn.
  const Vector totals = (patches_.matrix().transpose() * grid.areas()).array() + 1;
  patches_.col(0) *= totals.tail(totals.size() - 1).mean() / totals[0];
}

double RoughnessUpdate::significance() const {
  const Eigen::ArrayXXd logarithms = (patches_ + inertia_).log();
  const auto scatter = [&](Index one, Index other) {
    return prior_.grid().areas().dot(
        (logarithms.col(one) - logarithms.col(other)).square().matrix());
  };
  const Index simulations = patches_.cols() - 1;
  double chance = 0;
  double found = tiny;
  for (Index index = 1; index <= simulations; ++index) {
    chance += scatter(index, 1 + index % simulations);
    found += scatter(0, index);
  }
  // Half of each is the simulation's own.
  return std::max(found - chance, 0.0) / std::max(found - chance / 2, chance / 2 + tiny);
}

Spectrum RoughnessUpdate::next_log_map(double step) const {
  const GaussGrid& grid = prior_.grid();
  const Vector expected = patches_.rightCols(patches_.cols() - 1).rowwise().mean();
  const Vector map =
      prior_.map().cwiseProduct(variance_factors(patches_.col(0), expected, inertia_, step));
  const Vector logarithms = map.array().log();
  const int degree =
      std::min(grid.degree(), static_cast<int>(tuning::map_degree_by_width / width_));
  return resized(grid.adjoint(logarithms.cwiseProduct(grid.areas())), degree);
}

}  // namespace geopursuit
