#include "geopursuit/water.hpp"

#include "fit/memory.hpp"
#include "forward/rows.hpp"
#include "model/stokes.hpp"
#include "support/columns.hpp"
#include "support/dense.hpp"
#include "water/loads.hpp"
#include "water/products.hpp"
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

void check_fields(const char* name, const std::vector<Harmonics>& fields, std::size_t months) {
  if (!fields.empty() && fields.size() != months)
    reject(name, " has ", fields.size(), " fields, but there are ", months, " months");
  for (std::size_t index = 0; index < fields.size(); ++index)
    check_at([&] { check_harmonics(fields[index]); }, name, " ", index);
}

void check_places(const std::vector<double>& longitude, const std::vector<double>& latitude) {
  check_positions({longitude, latitude, std::vector(longitude.size(), 1.0)}, {}, Quantity{});
}

void check_basin(const Basin& basin) {
  const std::size_t count = basin.weights.size();
  check_places(basin.longitude, basin.latitude);
  require_length("weights", basin.weights, basin.longitude.size());
  require_positive("the sum of its weights",
                   Vector::Map(basin.weights.data(), static_cast<Index>(count)).sum());
}

void check_options(const WaterOptions& options, std::size_t months) {
  for (std::size_t index = 0; index < options.basins.size(); ++index)
    check_at([&] { check_basin(options.basins[index]); }, "basin ", index);
  for (std::size_t index = 0; index < options.borders.size(); ++index)
    check_at([&] { check_basin(options.borders[index]); }, "border ", index);
  check_fields("hydrology", options.hydrology, months);
  check_fields("gad", options.gad, months);
  if (options.memory_limit) require_positive("memory_limit", *options.memory_limit);
  if (!options.learnt) return;
  if (!options.hydrology.empty() || !options.gad.empty())
    reject("hydrology and gad need the months of the baseline, so they cannot go with learnt");
  if ((!options.coast || !options.borders.empty()) &&
      Regions(options.coast, options.borders) != options.learnt->mascons->regions()) {
    reject("what was learnt brings its own coast and borders, and these differ from them");
  }
}

MonthlyData monthly_data(std::span<const Month> months, bool has_degree_one) {
  MonthlyData data{Vector(std::ssize(months)),
                   Matrix(spectrum_size(months.front().field.max_degree), std::ssize(months))};
  for (Index index = 0; index < data.years.size(); ++index) {
    data.years[index] = months[index].year;
    data.spectra.col(index) = heights_of(months[index].field);
  }
  // Water is neither made nor lost.
  data.spectra.topRows(has_degree_one ? 1 : spectrum_size(1)).setZero();
  return data;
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
  const Vector mean = estimate.weights().months * baseline;
  prior.regular_weights =
      product_of(estimate.weights().modes.leftCols(regular_functions), factors, Transpose::right);
  prior.regular_weights.col(0) -= mean;
  prior.static_field = factors(0, 0) * estimate.series().coefficients.col(0) + masses.image(mean);
}

SeriesTable table_of(const SeriesWeights& weights, const Calendar& calendar,
                     const Vector& baseline) {
  const Matrix& factors = calendar.regular_factors();
  SeriesTable table = Matrix::Zero(weights.months.rows(), baseline.size() + 1);
  table.leftCols(baseline.size()) = weights.months.colwise() - weights.months * baseline;
  if (calendar.has_trend())
    table.col(baseline.size()) =
        weights.modes.leftCols(factors.cols()) * factors.row(1).transpose();
  return table;
}

WaterResult estimate_water(const Compute& compute, std::span<const Month> months,
                           const WaterOptions& options) {
  const MonthlyData data = monthly_data(months, options.has_degree_one);
  const double steps = (options.learnt ? 0 : learning_steps()) + SeriesEstimate::progress_steps + 1;
  double done = 0;
  const auto report = [&] {
    if (options.progress) options.progress(++done / steps);
  };

  const auto taught = std::make_shared<WaterPrior>();
  if (!options.learnt) {
    taught->mascons = std::make_shared<const Mascons>(compute, months.front().field.max_degree,
                                                      Regions(options.coast, options.borders));
    taught->has_degree_one = options.has_degree_one;
    taught->years = {months.front().year, months.back().year};
    taught->baseline = options.baseline.value_or(taught->years);
  }
  const std::shared_ptr<const WaterPrior> prior = options.learnt ? options.learnt : taught;
  if (!options.gad.empty() && prior->mascons->at_sea().isZero())
    reject("GAD is added at sea, so it needs the coast");
  const Masses masses(compute, *prior->mascons, prior->surface);
  const Vector baseline = options.learnt ? Vector::Zero(data.years.size())
                                         : baseline_weights(data.years, taught->baseline);
  const SeriesEstimate estimate = options.learnt
                                      ? estimate_departures(compute, masses, data, *prior, report)
                                      : learn_series(compute, masses, data, *taught, report);
  const Calendar& calendar = estimate.series().calendar;
  SeriesTable table = table_of(estimate.weights(), calendar, baseline);
  if (options.learnt) {
    table.leftCols(data.years.size()) +=
        product_of(prior->regular_weights, regular_functions_at(data.years, prior->years.second),
                   Transpose::right);
    table.rightCols(1) += prior->regular_weights.col(1);
  } else {
    keep_regular_part(masses, estimate, baseline, *taught);
  }

  const Products products(compute, masses, estimate, baseline);
  WaterResult result{.learnt = prior};
  products.add_ocean(table, result);
  if (!options.hydrology.empty()) {
    const Matrix model = balanced_by_sea(masses, options.hydrology, options.has_degree_one);
    table -= table_of(estimate.weights_for(model), calendar, baseline);
  }
  if (!options.gad.empty()) {
    const Matrix pressures = weights_at_sea(compute, masses.mascons(), options.gad);
    table.topRows(pressures.rows()) +=
        table_of({calendar.coefficients(pressures), pressures}, calendar, baseline);
  }
  products.add_fields(table, {months.front().field.radius, months.front().field.gm}, result);
  products.add_maps(table, result);
  products.add_basins(table, options.basins, result);
  report();
  return result;
}

}  // namespace

std::vector<std::vector<double>> evaluate_maps(const WaterPrior& learnt,
                                               std::span<const MasconMap> maps,
                                               const std::vector<double>& longitude,
                                               const std::vector<double>& latitude) {
  check_places(longitude, latitude);
  const Mascons& mascons = *learnt.mascons;
  const SparseRows heights = mascons.at(longitude, latitude);
  std::vector<std::vector<double>> values;
  for (const MasconMap& map : maps) {
    require_length("a map", map, mascons.count());
    const Vector own =
        heights * Vector(mascons.node_area() * Vector::Map(map.data(), mascons.count()));
    values.emplace_back(own.begin(), own.end());
  }
  return values;
}

std::optional<WaterResult> fit_water(std::span<const Month> months, const WaterOptions& options) {
  check_months(months, options);
  check_options(options, months.size());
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
