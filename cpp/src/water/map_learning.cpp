#include "water/map_learning.hpp"

#include <algorithm>

#include "estimation/variance_update.hpp"
#include "water/tuning.hpp"

namespace geopursuit {
namespace {

// Spread over all, and others for each update.
std::vector<const Sample*> some_of(const std::vector<Sample>& samples, Index most, int update) {
  const Index total = std::ssize(samples);
  const Index count = std::min(most, total);
  std::vector<const Sample*> chosen(count);
  for (Index index = 0; index < count; ++index) {
    chosen[index] = &samples[(index * total / count + update) % total];
  }
  return chosen;
}

// A group shares one filter. That biases nothing, since each sample is simulated with its own
// noise.
std::vector<std::vector<Index>> groups_of_like_noise(const std::vector<const Sample*>& samples) {
  std::vector<std::vector<Index>> groups;
  for (Index index = 0; index < std::ssize(samples); ++index) {
    const auto like = std::ranges::find_if(groups, [&](const std::vector<Index>& group) {
      const Vector ratios =
          samples[index]->noise_factors.cwiseQuotient(samples[group.front()]->noise_factors);
      return std::max(ratios.maxCoeff(), 1 / ratios.minCoeff()) < tuning::like_noise;
    });
    (like == groups.end() ? groups.emplace_back() : *like).push_back(index);
  }
  return groups;
}

// The shapes share the power of the low degrees, where it is nearly all signal.
double first_variance(const Masses& masses, const std::vector<Sample>& samples,
                      Masses::Shape shape) {
  const int degree = masses.degree() / 5;
  double power = 0;
  for (const Sample& sample : samples) power += orders_of(sample.data, degree).squaredNorm();
  power /= static_cast<double>(samples.size()) * (2 * degree + 1);
  power = std::max(power, std::sqrt(tiny));
  if (shape == Masses::layer) return power * (2 * degree + 1) / (4 * pi);
  return power / masses.power(degree, 2 * Eigen::Vector2d::Unit(shape));
}

// For each mass, the sum over those of its shape: everywhere, or in its region.
Vector sum_in_group(const Masses& masses, const Vector& values, bool by_region) {
  const auto group_of = [&](Index mass) {
    const Index shape = masses.group_of(mass) % std::ssize(Masses::shapes);
    return by_region || shape == Masses::layer ? masses.group_of(mass) : shape;
  };
  Vector sums = Vector::Zero(std::ssize(Masses::shapes) * masses.mascons().regions().count());
  for (Index mass = 0; mass < masses.size(); ++mass) sums[group_of(mass)] += values[mass];
  return Vector::NullaryExpr(masses.size(), [&](Index mass) { return sums[group_of(mass)]; });
}

// The same over its neighbours.
Vector sum_around(const Masses& masses, const Vector& values) {
  const Vector at_sea = masses.mascons().at_sea();
  Vector sums = values.head(masses.size());
  for (const Masses::Shape shape : {Masses::sharp, Masses::broad}) {
    const Vector near = masses.smoother(shape) * Vector(values(masses.of(shape)));
    Vector wide = near;
    for (int pass = 0; pass < tuning::sea_passes; ++pass)
      wide = masses.smoother(Masses::broad) * wide;
    sums(masses.of(shape)) = (at_sea.array() > 0).select(wide, near);
  }
  return sums;
}

// Over the neighbours in degree and order, with cosines and sines together.
Spectrum sum_nearby(const Spectrum& values) {
  const int top = degree_of(values);
  Spectrum sums = Spectrum::Zero(values.size());
  const int reach = tuning::error_patch_reach;
  for (int degree = 0; degree <= top; ++degree) {
    for (int order = -degree; order <= degree; ++order) {
      for (int near = std::max(0, degree - reach); near <= std::min(top, degree + reach); ++near) {
        for (int turn = std::max(0, std::abs(order) - reach);
             turn <= std::min(near, std::abs(order) + reach); ++turn) {
          sums[position_of(degree, order)] +=
              values[position_of(near, turn)] + values[position_of(near, -turn)];
        }
      }
    }
  }
  return sums;
}

}  // namespace

MapLearner::MapLearner(const Compute& compute, const Masses& masses, const OrderBlocks& stripes)
    : compute_(compute), masses_(masses), stripes_(stripes) {}

std::array<Vector, 2> MapLearner::squared_correlations(const std::vector<const Sample*>& samples,
                                                       const LearntMap& map, Index simulations,
                                                       int update) const {
  const Index count = std::ssize(samples);
  const Index size = map.variances.size() + map.lasting_errors.size();
  const OrderBlocks noise = stripes_.plus_diagonal(map.lasting_errors);
  // Each sample is simulated equally often, or else some that are spread over all.
  simulations = std::max(simulations, std::min(count, tuning::simulations));
  if (simulations > count) simulations -= simulations % count;
  const OrderBlocks roots = noise.roots();
  const auto groups = groups_of_like_noise(samples);
  const Vector sums = compute_.sum(std::ssize(groups), 2 * size, [&](Index task, double* sum) {
    const std::vector<Index>& group = groups[task];
    Vector factors = Vector::Zero(noise.degree() + 1);
    for (const Index sample : group) factors += samples[sample]->noise_factors / std::ssize(group);
    const Filter filter(masses_, map.variances, noise.scaled(factors));
    std::vector<Index> draws;
    for (Index draw = 0; draw < simulations; ++draw) {
      if (std::ranges::binary_search(group, draw * count / simulations)) draws.push_back(draw);
    }
    Matrix data(map.lasting_errors.size(), group.size() + draws.size());
    compute_.for_each(data.cols(), [&](Index column) {
      if (column < std::ssize(group)) {
        data.col(column) = samples[group[column]]->data;
        return;
      }
      const Index draw = draws[column - std::ssize(group)];
      const Vector own = samples[draw * count / simulations]->noise_factors.cwiseSqrt();
      const auto seed = static_cast<unsigned>(1000 * Index{update} + draw);
      data.col(column) = filter.simulate(roots.scaled(own), seed).second;
    });
    const Filter::Estimate estimate = filter.solve(compute_, data, tuning::learning_tolerance);
    for (Index column = 0; column < data.cols(); ++column) {
      Vector squares(size);
      squares
          << estimate.weights.col(column).cwiseQuotient(map.variances.cwiseMax(tiny)).cwiseAbs2(),
          factors.mean() * estimate.alpha.col(column).cwiseAbs2();
      Vector::Map(column < std::ssize(group) ? sum : sum + size, size) += squares;
    }
  });
  return {sums.head(size) / count, sums.tail(size) / simulations};
}

// A map has a part that is the same all over a region, so that no place has the variance 0.
LearntMap MapLearner::learn(const std::vector<Sample>& samples,
                            const std::vector<Masses::Shape>& shapes, bool has_lasting_errors,
                            const std::function<void()>& report) const {
  Vector varying = Vector::Zero(masses_.size());
  for (const Masses::Shape shape : shapes) {
    varying(masses_.of(shape)).setConstant(first_variance(masses_, samples, shape) / 2);
  }
  Vector uniform = varying;
  const Vector least = varying.cwiseMin(std::sqrt(tiny));
  Spectrum errors = scaled_by_degree(stripes_.diagonal(), [&](int degree) {
    const double rise =
        (degree / static_cast<double>(masses_.degree()) - tuning::lasting_degree_share) /
        (1 - tuning::lasting_degree_share);
    return has_lasting_errors ? tuning::first_lasting_share * square(std::max(rise, 0.0)) : 0;
  });
  for (int update = 0; update < tuning::uniform_updates + tuning::map_updates; ++update) {
    const bool is_local = update >= tuning::uniform_updates;
    const auto [found, expected] = squared_correlations(
        some_of(samples, tuning::months_per_update, update), {varying + uniform, errors},
        is_local ? tuning::simulations : tuning::simulations / 4, update);
    const double power = is_local ? tuning::update_power : 1;
    const bool by_region = update >= tuning::shared_updates;
    const Vector overall =
        variance_factors(sum_in_group(masses_, found, by_region),
                         sum_in_group(masses_, expected, by_region), tiny, power);
    uniform = uniform.cwiseProduct(overall).cwiseMax(least);
    varying =
        varying.cwiseProduct(is_local ? variance_factors(sum_around(masses_, found),
                                                         sum_around(masses_, expected), tiny, power)
                                      : overall);
    errors = errors.cwiseProduct(variance_factors(sum_nearby(found.tail(errors.size())),
                                                  sum_nearby(expected.tail(errors.size())), tiny,
                                                  tuning::update_power));
    report();
  }
  return {varying + uniform, errors};
}

}  // namespace geopursuit
