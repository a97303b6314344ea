#include "problem/setup.hpp"

#include <algorithm>

#include "problem/reference.hpp"
#include "problem/sobolev.hpp"
#include "support/errors.hpp"
#include "support/names.hpp"

namespace geopursuit {
namespace {

// GM / R in m^2/s^2, from below the Moon's to above Jupiter's.
constexpr double least_central_potential = 1e6;
constexpr double most_central_potential = 1e10;
// The share of a whole field that is not its central term. Two satellites see that term only
// through their difference in height.
constexpr double central_rest = 0.05;
constexpr double central_rest_of_difference = 0.7;

// Whether the values are nearly those of a point mass, and one of a moon's or planet's size.
bool holds_central_term(const RowSet& rows, const Vector& values) {
  Eigen::ArrayXd response = Eigen::ArrayXd::Zero(rows.size());
  for (const Stations& end : rows.ends) {
    response += rows.functional.factor(0) * end.weight.array() / end.radius.array();
  }
  const double potential = values.dot(response.matrix()) / response.square().sum();
  const double rest = (values - potential * response.matrix()).norm();
  const double share = rows.ends.size() == 1 ? central_rest : central_rest_of_difference;
  return potential > least_central_potential && potential < most_central_potential &&
         rest < share * values.norm();
}

// Only under collocation may some sets have a sigma and others none.
std::shared_ptr<const Noise> noise_of(std::span<const Observations> data) {
  Vector sigma;
  if (std::ranges::any_of(data, [](const Observations& set) { return !set.sigma.empty(); })) {
    for (const Observations& set : data) {
      append(sigma, set.sigma.empty() ? Vector(Vector::Ones(std::ssize(set.values)))
                                      : Vector::Map(set.sigma.data(), std::ssize(set.sigma)));
    }
  }
  return std::make_shared<IndependentNoise>(sigma.cwiseInverse());
}

double checked_unit(double largest) {
  check_at([&] { require_between("its largest entry", largest, 1e-120, 1e120); },
           "values / sigma or 1 / sigma cannot be squared in double precision");
  return largest;
}

}  // namespace

Vector values_to_fit(const Compute& compute, const Observations& set, const RowSet& rows,
                     const Model& start, std::vector<std::string>& warnings) {
  Vector values = start.reference ? reduced_values(compute, set, *start.reference)
                                  : Vector::Map(set.values.data(), rows.size());
  if (holds_central_term(rows, values)) {
    warnings.push_back(message("the ", name_of(set.quantity),
                               " data seem to hold the central term GM/r, which drowns "
                               "the signal. Subtract a reference field that includes degree 0 "
                               "(the option 'reference')"));
  }
  return values;
}

std::vector<double> noise_of_sets(std::span<const Observations> data, double whitened_variance) {
  std::vector<double> noise;
  for (const Observations& set : data) {
    const auto sigma = Vector::Map(set.sigma.data(), std::ssize(set.sigma));
    const double mean_square = set.sigma.empty() ? 1 : sigma.cwiseAbs2().mean();
    noise.push_back(std::sqrt(whitened_variance * mean_square));
  }
  return noise;
}

Problem set_up_problem(const Compute& compute, std::span<const Observations> data,
                       const Model& start, Campaign campaign, std::vector<std::string>& warnings) {
  const std::shared_ptr<const Noise> noise = noise_of(data);
  std::vector<RowSet> sets;
  Vector all_values;
  double largest_value = 0;
  double largest_weight = 0;
  for (const Observations& set : data) {
    const RowSet& rows = sets.emplace_back(make_rows(
        compute, set.coordinates, set.second, set.quantity, {start.reference_radius, start.gm}));
    const Vector values = values_to_fit(compute, set, rows, start, warnings);
    const Vector weights = noise->row_weights(all_values.size(), rows.size());
    largest_value = std::max(largest_value, values.cwiseProduct(weights).cwiseAbs().maxCoeff());
    largest_weight =
        std::max(largest_weight, rows.ends.front().weight.cwiseProduct(weights).maxCoeff());
    append(all_values, values);
  }

  const double weight_unit = checked_unit(largest_weight);
  const double data_unit = checked_unit(all_values.isZero(0) ? 1 : largest_value);
  all_values /= data_unit;
  for (RowSet& rows : sets) {
    for (Stations& end : rows.ends) end.weight /= weight_unit;
  }
  return {Misfit({Operator(compute, std::move(sets)), noise}, std::move(all_values)),
          std::make_unique<SobolevPenalty>(compute),
          {.coefficient = data_unit / weight_unit,
           .objective = square(data_unit),
           .regularization = square(weight_unit)},
          campaign};
}

}  // namespace geopursuit
