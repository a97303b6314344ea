#include "geopursuit/water.hpp"

#include <algorithm>
#include <limits>

#include "fit/memory.hpp"
#include "forward/rows.hpp"
#include "model/stokes.hpp"
#include "sphere/geometry.hpp"
#include "support/columns.hpp"
#include "support/dense.hpp"
#include "water/series_learning.hpp"

namespace geopursuit {
namespace {

// Months closer than this, in years, are one month twice.
constexpr double least_interval = 1e-3;

void check_months(std::span<const Month> months, const WaterOptions& options) {
  if (months.empty()) reject("there are no months");
  const Harmonics& first = months.front().field;
  for (std::size_t index = 0; index < months.size(); ++index) {
    const Harmonics& field = months[index].field;
    const double year = months[index].year;
    const auto check = [&] {
      check_harmonics(field);
      require_between("its degree", field.max_degree, lowest_water_degree, highest_water_degree);
      require_between("its year", year, 1900.0, 2200.0);
      if (index > 0) require_at_least("its year", year, months[index - 1].year + least_interval);
      if (field.max_degree != first.max_degree || field.gm != first.gm ||
          field.radius != first.radius) {
        reject("its degree, GM or radius is not that of the first");
      }
    };
    check_at(check, "month ", index);
  }
  if (!options.learnt && std::ssize(months) < fewest_water_months) {
    reject("learning needs at least ", fewest_water_months, " months, but there are ",
           months.size(), ". Give more, or what was learnt from a longer series");
  }
  if (!options.learnt) return;
  if (options.learnt->stripes.degree() != first.max_degree) {
    reject("the months have degree ", first.max_degree, ", but what was learnt has ",
           options.learnt->stripes.degree());
  }
  if (options.learnt->has_degree_one != options.has_degree_one) {
    reject("degree 1 must be given if it was given for learning, and only then");
  }
  if (options.baseline.value_or(options.learnt->baseline) != options.learnt->baseline) {
    reject("the baseline differs from the learnt one, whose months are not here");
  }
}

void check_basin(const Basin& basin) {
  const std::size_t count = basin.weights.size();
  check_positions({basin.longitude, basin.latitude, std::vector(basin.longitude.size(), 1.0)}, {},
                  Quantity{});
  require_length("weights", basin.weights, basin.longitude.size());
  require_positive("the sum of its weights",
                   Vector::Map(basin.weights.data(), static_cast<Index>(count)).sum());
}

// The spectrum whose product with a field's is the field's mean over the basin.
Spectrum mean_over(const Compute& compute, const Basin& basin, int degree) {
  const Vector weights = Vector::Map(basin.weights.data(), std::ssize(basin.weights));
  Points nodes(3, weights.size());
  for (Index node = 0; node < nodes.cols(); ++node)
    nodes.col(node) = direction_at(basin.longitude[node], basin.latitude[node]);
  return make_transform(compute, nodes, degree, Accuracy::fast)->adjoint(weights / weights.sum());
}

MonthlyData water_heights(std::span<const Month> months, const Body& body, bool has_degree_one) {
  MonthlyData data{Vector(std::ssize(months)),
                   Matrix(spectrum_size(months.front().field.max_degree), std::ssize(months))};
  for (Index index = 0; index < data.years.size(); ++index) {
    data.years[index] = months[index].year;
    data.spectra.col(index) = scaled_by_degree(spectrum_of(months[index].field), [&](int degree) {
      return water_per_potential(body, degree);
    });
  }
  // Water is neither made nor lost.
  data.spectra.topRows(has_degree_one ? 1 : spectrum_size(1)).setZero();
  return data;
}

Harmonics stokes_of(const Spectrum& heights, const Body& body) {
  Harmonics field = harmonics_of(
      scaled_by_degree(heights, [&](int degree) { return 1 / water_per_potential(body, degree); }),
      body);
  field.normal_shares.emplace();
  return field;
}

// Equal weights for its months, which sum to 1.
Vector baseline_weights(const Vector& years, std::pair<double, double> baseline) {
  const Vector within =
      (years.array() >= baseline.first && years.array() <= baseline.second).cast<double>();
  if (within.sum() == 0)
    reject("no month lies in the baseline from ", baseline.first, " to ", baseline.second);
  return within / within.sum();
}

// With the weights of the baseline's mean taken off the constant.
void keep_regular_part(const Masses& masses, const SeriesEstimate& estimate, const Vector& baseline,
                       WaterPrior& prior) {
  const Matrix& factors = estimate.series().calendar.regular_factors();
  const Vector mean = estimate.month_weights() * baseline;
  prior.regular_weights =
      product_of(estimate.mode_weights().leftCols(regular_functions), factors, Transpose::right);
  prior.regular_weights.col(0) -= mean;
  prior.static_field = factors(0, 0) * estimate.series().coefficients.col(0) + masses.image(mean);
}

WaterResult estimate_water(const Compute& compute, std::span<const Month> months,
                           const WaterOptions& options) {
  const Body body{months.front().field.radius, months.front().field.gm};
  const MonthlyData data = water_heights(months, body, options.has_degree_one);
  const Masses masses(compute, months.front().field.max_degree);
  const double steps = (options.learnt ? 0 : learning_steps()) + SeriesEstimate::progress_steps +
                       static_cast<double>(options.basins.size());
  double done = 0;
  const auto report = [&] {
    if (options.progress) options.progress(++done / steps);
  };

  const auto taught = std::make_shared<WaterPrior>();
  taught->has_degree_one = options.has_degree_one;
  taught->years = {months.front().year, months.back().year};
  taught->baseline = options.baseline.value_or(taught->years);
  const Vector baseline = options.learnt ? Vector::Zero(data.years.size())
                                         : baseline_weights(data.years, taught->baseline);
  const SeriesEstimate estimate =
      options.learnt ? estimate_departures(compute, masses, data, *options.learnt, report)
                     : learn_series(compute, masses, data, *taught, report);
  Matrix weights = estimate.month_weights().colwise() - estimate.month_weights() * baseline;
  const Matrix& factors = estimate.series().calendar.regular_factors();
  const bool has_trend = factors.rows() > 1;
  Vector trend = Vector::Zero(masses.size());
  if (has_trend)
    trend = estimate.mode_weights().leftCols(factors.cols()) * factors.row(1).transpose();
  if (const auto& learnt = options.learnt) {
    weights += product_of(learnt->regular_weights,
                          regular_functions_at(data.years, learnt->years.second), Transpose::right);
    trend += learnt->regular_weights.col(1);
  } else {
    keep_regular_part(masses, estimate, baseline, *taught);
  }

  WaterResult result{.months = std::vector<Harmonics>(months.size()),
                     .trend = stokes_of(masses.map(trend), body),
                     .learnt = options.learnt ? options.learnt : taught};
  compute.for_each(weights.cols(), [&](Index month) {
    result.months[month] = stokes_of(masses.map(weights.col(month)), body);
  });
  for (const MonthNoise& noise : estimate.series().noise)
    result.noise.push_back(std::sqrt(noise.overall));
  for (const Basin& basin : options.basins) {
    constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
    const Spectrum functional = mean_over(compute, basin, masses.map_degree());
    const Vector responses = masses.weigh(functional, Vector::Ones(masses.size()));
    const Vector heights = weights.transpose() * responses;
    result.basins.push_back({{heights.begin(), heights.end()},
                             {},
                             has_trend ? responses.dot(trend) : unknown,
                             unknown});
    BasinSeries& series = result.basins.back();
    estimate.add_deviations(functional, baseline, series);
    // The prior does not know that water often ends at an outline, and so leaks across all of it
    // alike.
    const Vector leaks = masses.weigh(masses.blurred_away(functional), Vector::Ones(masses.size()));
    for (Index month = 0; month < heights.size(); ++month) {
      series.deviations[month] =
          std::hypot(series.deviations[month], leaks.dot(weights.col(month)));
    }
    series.trend_deviation = std::hypot(series.trend_deviation, leaks.dot(trend));
    report();
  }
  if (options.progress) options.progress(1);
  return result;
}

}  // namespace

std::optional<WaterResult> fit_water(std::span<const Month> months, const WaterOptions& options) {
  check_months(months, options);
  for (std::size_t index = 0; index < options.basins.size(); ++index) {
    check_at([&] { check_basin(options.basins[index]); }, "basin ", index);
  }
  if (options.memory_limit) require_positive("memory_limit", *options.memory_limit);
  require_memory_for_months(std::ssize(months), months.front().field.max_degree,
                            options.memory_limit);
  try {
    return with_threads(options.threads, options.interrupted, [&](const Compute& compute) {
      return estimate_water(compute, months, options);
    });
  } catch (const Interrupted&) {
    return std::nullopt;
  }
}

}  // namespace geopursuit
