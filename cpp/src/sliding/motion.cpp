#include "sliding/motion.hpp"

#include <algorithm>
#include <utility>

#include "atoms/atom.hpp"
#include "sliding/tuning.hpp"
#include "support/statistics.hpp"

namespace geopursuit {

double Motion::scale_at(double height) const {
  return smallest_learnt_scale + (largest_scale_ - smallest_learnt_scale) / (1 + std::exp(-height));
}

double Motion::scale_by_height(double scale) const {
  return (scale - smallest_learnt_scale) * (largest_scale_ - scale) /
         (largest_scale_ - smallest_learnt_scale);
}

Motion::Motion(Expansion start, const Vector& energies, const Sensitivity& sensitivity,
               double regularization)
    : largest_scale_(sensitivity.largest_scale()),
      start_(std::move(start)),
      coefficient_units_(energies.cwiseMax(tiny).cwiseSqrt().cwiseInverse()) {
  const Vector shares = start_.coefficients.cwiseAbs2().cwiseProduct(energies);
  const double least_share = tuning::least_moving_share * median_of(shares) + tiny;
  Index sources = 0;
  for (Index place = 0; place < start_.size(); ++place) {
    const Index first_source =
        std::exchange(sources, sources + std::ssize(start_.fields[place].sources));
    const std::optional<Zonal> zonal = Zonal::of(start_.atoms[place]);
    if (!zonal || scale_by_height(zonal->scale) < tuning::pinned_scale_rate) continue;
    const Profile profile = sensitivity.profile(zonal->family, zonal->scale, regularization);
    const double rise = scale_by_height(zonal->scale) / zonal->scale;  // d log scale / d height.
    const double sideways = std::numbers::sqrt2 / profile.rms_degree;
    const double upward = std::min(1 / (profile.degree_deviation * rise), tuning::largest_rise);
    const double reach = std::sqrt(shares[place] + least_share);
    movers_.push_back({.place = place,
                       .first_source = first_source,
                       .family = zonal->family,
                       .chart = TangentChart(zonal->direction),
                       .height = std::log((zonal->scale - smallest_learnt_scale) /
                                          (largest_scale_ - zonal->scale)),
                       .shrinkage = profile.growth * rise,
                       .reach = reach,
                       .units = Vector3(sideways, sideways, upward) / reach});
  }
}

Vector3 Motion::offset_of(Index mover, const Vector& variables) const {
  return movers_[mover].units.cwiseProduct(variables.segment<3>(start_.size() + 3 * mover));
}

Zonal Motion::zonal_of(Index mover, const Vector& variables) const {
  const Vector3 offset = offset_of(mover, variables);
  return {movers_[mover].family, movers_[mover].chart.direction(offset.head<2>()),
          scale_at(movers_[mover].height + offset.z())};
}

Field Motion::field_of_mover(Index mover, const Vector& variables) const {
  const double shrunk = std::exp(-movers_[mover].shrinkage * offset_of(mover, variables).z());
  return zonal_of(mover, variables)
      .field(start_.fields[movers_[mover].place].sources.front().weight * shrunk);
}

Expansion Motion::moved(const Vector& variables) const {
  Expansion expansion = start_;
  expansion.coefficients += coefficient_units_.cwiseProduct(variables.head(start_.size()));
  for (Index mover = 0; mover < std::ssize(movers_); ++mover) {
    expansion.fields[movers_[mover].place] = field_of_mover(mover, variables);
  }
  return expansion;
}

std::vector<Field> Motion::tangents() const {
  std::vector<Field> tangents;
  tangents.reserve(size());
  for (Index place = 0; place < start_.size(); ++place) {
    tangents.push_back(
        start_.combination(coefficient_units_[place] * Vector::Unit(start_.size(), place)));
  }
  for (Index variable = start_.size(); variable < size(); ++variable) {
    const Index mover = (variable - start_.size()) / 3;
    const double step = tuning::tangent_step * movers_[mover].reach;
    const double slope = start_.coefficients[movers_[mover].place] / (2 * step);
    const Expansion pair{.fields = {field_of_mover(mover, step * Vector::Unit(size(), variable)),
                                    field_of_mover(mover, -step * Vector::Unit(size(), variable))}};
    tangents.push_back(pair.combination(Eigen::Vector2d(slope, -slope)));
  }
  return tangents;
}

double Motion::evaluate(const SlidingObjective& sliding_objective, const Vector& variables,
                        Vector& gradient) const {
  const Expansion expansion = moved(variables);
  const SlidingObjective::Slopes slopes = sliding_objective.at(expansion);
  gradient.head(start_.size()) = -2 * coefficient_units_.cwiseProduct(slopes.atoms);
  for (Index index = 0; index < std::ssize(movers_); ++index) {
    const Mover& mover = movers_[index];
    const Zonal zonal = zonal_of(index, variables);
    const Jet jet =
        zonal.combine([&](int source) { return slopes.sources.col(mover.first_source + source); });
    Vector3 slope =
        mover.chart.pull_back(offset_of(index, variables).head<2>(), zonal.scale, jet.tail<3>());
    slope.z() = slope.z() * scale_by_height(zonal.scale) - mover.shrinkage * jet[0];
    const double weight =
        expansion.coefficients[mover.place] * expansion.fields[mover.place].sources.front().weight;
    gradient.segment<3>(start_.size() + 3 * index) = -2 * weight * mover.units.cwiseProduct(slope);
  }
  return slopes.objective;
}

Expansion Motion::result(const Vector& variables) const {
  Expansion expansion = moved(variables);
  for (Index mover = 0; mover < std::ssize(movers_); ++mover) {
    const Index place = movers_[mover].place;
    const double weight = expansion.fields[place].sources.front().weight;
    expansion.atoms[place] = zonal_of(mover, variables).atom();
    expansion.fields[place] = field_of(expansion.atoms[place]);
    expansion.coefficients[place] *= weight / expansion.fields[place].sources.front().weight;
  }
  return expansion;
}

}  // namespace geopursuit
