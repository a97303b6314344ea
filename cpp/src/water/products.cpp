#include "water/products.hpp"

#include <limits>

#include "sphere/grids.hpp"
#include "water/basins.hpp"
#include "water/loads.hpp"

namespace geopursuit {
namespace {

std::vector<double> listed(const Vector& values) { return {values.begin(), values.end()}; }

SparseRows as_row(const Vector& values) { return values.transpose().sparseView(); }

// Broad masses on the sphere are known exactly by their spectra alone.
Vector means_by_spectrum(const Compute& compute, const Masses& masses, const Basin& basin,
                         const SeriesTable& table) {
  const Vector weights = Vector::Map(basin.weights.data(), std::ssize(basin.weights));
  const Points nodes = directions_at(basin.longitude, basin.latitude);
  const Spectrum mean = make_transform(compute, nodes, masses.map_degree(), Accuracy::fast)
                            ->adjoint(weights / weights.sum());
  return table.transpose() * masses.weigh(mean, Vector::Ones(masses.size()));
}

}  // namespace

bool Products::has_trend() const { return estimate_.series().calendar.has_trend(); }

SeriesTable Products::on_mascons(const SeriesTable& table) const {
  SeriesTable weights(masses_.mascons().count(), table.cols());
  compute_.for_each(table.cols(), [&](Index column) {
    weights.col(column) = masses_.on_mascons(table.col(column));
  });
  return weights;
}

void Products::add_fields(const SeriesTable& table, const Body& body, WaterResult& result) const {
  result.months.resize(table.cols());
  compute_.for_each(table.cols(), [&](Index column) {
    result.months[column] = stokes_of(masses_.map(table.col(column)), body);
  });
  result.trend = std::move(result.months.back());
  result.months.pop_back();
  result.noise = listed(overall_scales(estimate_.series().noise).cwiseSqrt());
}

void Products::add_maps(const SeriesTable& table, WaterResult& result) const {
  const Mascons& mascons = masses_.mascons();
  const SeriesTable variances = estimate_.error_variances(mascons.at_centres(), baseline_);
  WaterMaps& maps = result.maps;
  maps.months.resize(table.cols());
  maps.deviations.resize(table.cols());
  compute_.for_each(table.cols(), [&](Index column) {
    maps.months[column] = listed(masses_.on_mascons(table.col(column)) / mascons.node_area());
    maps.deviations[column] =
        listed(masses_.averaged(Masses::sharp, variances.col(column)).cwiseSqrt());
  });
  const Matrix resolutions = earth_radius * estimate_.resolutions();
  maps.resolution = listed(resolutions.col(0));
  maps.trend = std::move(maps.months.back());
  if (has_trend()) {
    maps.trend_deviation = std::move(maps.deviations.back());
    maps.trend_resolution = listed(resolutions.col(1));
  }
  maps.months.pop_back();
  maps.deviations.pop_back();
}

BasinSeries Products::series_of(const Vector& heights, const Vector& variances,
                                const Vector& leakages) const {
  const Index months = heights.size() - 1;
  const Vector deviations = (variances + leakages.cwiseAbs2()).cwiseSqrt();
  const auto of_trend = [&](const Vector& values) {
    return has_trend() ? values[months] : std::numeric_limits<double>::quiet_NaN();
  };
  return {.heights = listed(heights.head(months)),
          .deviations = listed(deviations.head(months)),
          .trend = of_trend(heights),
          .trend_deviation = of_trend(deviations),
          .leakages = listed(leakages.head(months)),
          .trend_leakage = of_trend(leakages),
          .trend_variability = trend_variability(estimate_.series().years, heights.head(months))};
}

void Products::add_basins(const SeriesTable& table, std::span<const Basin> basins,
                          WaterResult& result) const {
  if (basins.empty()) return;
  const SeriesTable weights = on_mascons(table);
  result.basins.resize(basins.size());
  compute_.for_each(std::ssize(basins), [&](Index index) {
    const Vector mean = mean_over(masses_.mascons(), basins[index]);
    const Vector heights = masses_.surface() == Masses::Surface::sphere
                               ? means_by_spectrum(compute_, masses_, basins[index], table)
                               : Vector(weights.transpose() * mean);
    result.basins[index] =
        series_of(heights, estimate_.error_variances(as_row(mean), baseline_).transpose(),
                  leakage_of(masses_, mean, weights));
  });
}

void Products::add_ocean(const SeriesTable& table, WaterResult& result) const {
  result.ocean_area = square(earth_radius) * masses_.areas().dot(masses_.mascons().at_sea());
  if (result.ocean_area == 0) return;
  const Vector mean = mean_over_sea(masses_);
  result.ocean = series_of(on_mascons(table).transpose() * mean,
                           estimate_.error_variances(as_row(mean), baseline_).transpose(),
                           Vector::Zero(table.cols()));
}

}  // namespace geopursuit
