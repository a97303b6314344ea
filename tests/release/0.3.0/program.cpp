// A program written against the headers of 0.3.0. It names what is new in them, and must never be
// changed to make it compile.
#include <cmath>
#include <exception>
#include <geopursuit/geopursuit.hpp>
#include <geopursuit/water.hpp>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

namespace gp = geopursuit;

// A host may have stored the numbers of enumerators.
static_assert(static_cast<int>(gp::Quantity::gradient_north_north) == 9 &&
              static_cast<int>(gp::Quantity::gradient_east_east) == 10 &&
              static_cast<int>(gp::Quantity::gradient_north_east) == 11 &&
              static_cast<int>(gp::Quantity::gradient_north_down) == 12 &&
              static_cast<int>(gp::Quantity::gradient_east_down) == 13 &&
              static_cast<int>(gp::Quantity::gradient_uv) == 14 &&
              static_cast<int>(gp::Quantity::horizontal_gradient) == 15 &&
              static_cast<int>(gp::Quantity::vertical_displacement) == 16);
static_assert(static_cast<int>(gp::Stage::pursuit) == 0 &&
              static_cast<int>(gp::Stage::prior) == 1 && static_cast<int>(gp::Stage::solver) == 2);

constexpr auto gravity = gp::Quantity::gravity_disturbance;

void expect(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("failed: " + what);
}

double noise_at(std::size_t row) { return std::sin(static_cast<double>(row * row)); }

// Six lines to the east and six to the north, of which the third reads 8 mGal too much.
gp::Observations crossing_lines() {
  gp::Observations data{.quantity = gravity, .slab_density = 2670, .crs = "EPSG:32632"};
  for (int line = 0; line < 12; ++line) {
    for (int step = 0; step < 30; ++step) {
      const double along = 0.01 * step;
      const double across = 0.025 + 0.05 * (line % 6);
      const double east = line < 6 ? along : across;
      const double north = line < 6 ? across : along;
      data.coordinates.longitude.push_back(10 + east);
      data.coordinates.latitude.push_back(10 + north);
      data.coordinates.radius.push_back(6.378e6);
      data.values.push_back(-100 + 10 * std::sin(20 * east) * std::cos(15 * north) +
                            (line == 2 ? 8 : 0) + 0.2 * noise_at(data.values.size()));
      data.line.push_back(line);
    }
  }
  return data;
}

void use_lines() {
  const gp::Observations data = crossing_lines();
  double done = 0;
  const gp::FitResult result =
      gp::fit(data, {.run = {.progress = [&](double share) { done = share; }}});
  expect(done > 0 && result.history.front().stage == gp::Stage::prior && !result.deciding_setting,
         "the course of a fit");
  const gp::Levelling& levelling = result.levelling.at(0);
  expect(levelling.set == 0 && levelling.stride >= 1 && levelling.correlated_noise >= 0 &&
             levelling.crossings > 0 && levelling.misfit_after < levelling.misfit_before,
         "levelling");
  const gp::Line& line = levelling.lines.at(2);
  const gp::Estimate offset = line.offset;
  expect(line.label == 2 && line.first_row == 60 && offset.value > 5 &&
             offset.standard_deviation > 0 && std::abs(line.drift.value) < 2 &&
             result.offsets.at(0).value == 0,
         "a line's offset");

  gp::save_model(result.model, "lines.json");
  const gp::Model model = gp::load_model("lines.json");
  const gp::Level level = model.level.value_or(gp::Level{});
  expect(level.quantity == gravity && level.value < -50 && model.slab_density == 2670 &&
             model.crs == data.crs,
         "what a model records");

  const gp::Coordinates place{{10.1}, {10.1}, {6.379e6}};
  const auto at = [&](const gp::Model& each, gp::Quantity quantity) {
    return gp::predict(each, place, quantity, {}, gp::Restore::no, 1).at(0);
  };
  const gp::Split parts = gp::split(model, 2000, 1);
  expect(std::abs(at(parts.regional, gravity) + at(parts.residual, gravity) - at(model, gravity)) <
             1e-4,
         "regional and residual");
  expect(at(model, gp::Quantity::horizontal_gradient) > 0 &&
             gp::standard_deviation(model, place, gp::Quantity::gradient_uv, {}, 1).at(0) > 0,
         "the tensor");
}

void use_orbit() {
  const gp::Model truth{.atoms = {gp::Kernel{30, 20, 0.6}}, .coefficients = {10}};
  gp::Observations data{.coordinates = gp::reuter_grid(16, 7e6)};
  data.values = gp::predict(truth, data.coordinates);
  for (std::size_t row = 0; row < data.values.size(); ++row)
    data.values[row] += 0.1 * noise_at(row);
  const gp::Model model = gp::fit(data, {.method = gp::Method::collocation}).model;
  const gp::Harmonics field = gp::to_harmonics(model, 10, gp::Restore::no, 1);
  expect(field.sigma.size() == field.cilm.size() &&
             gp::predict(field, data.coordinates, gravity, {}, 1).size() == data.values.size(),
         "coefficients with their errors");
  expect(gp::compress(model, 0.05, 1).atoms.size() < model.atoms.size() &&
             !gp::compress(field, 0.05, 1).atoms.empty(),
         "compression");
}

void use_water() {
  std::vector<gp::Month> months;
  std::size_t draws = 0;
  for (int index = 0; index < gp::fewest_water_months; ++index) {
    gp::Harmonics field =
        gp::to_harmonics({.atoms = {gp::Kernel{30, 20, 0.8}}, .coefficients = {0.001 * index}}, 20);
    for (double& each : field.cilm) each += each == 0 ? 0 : 1e-12 * noise_at(++draws);
    months.push_back({.year = 2004 + index / 12.0, .field = field});
  }
  const std::optional<gp::WaterResult> water =
      gp::fit_water(months, {.basins = {{.longitude = {30}, .latitude = {20}, .weights = {1}}},
                             .coast = true,
                             .borders = {},
                             .hydrology = {},
                             .gad = {}});
  if (!water) throw std::runtime_error("failed: water");
  const gp::BasinSeries& basin = water->basins.at(0);
  expect(basin.leakages.size() == months.size() && basin.trend_leakage >= 0 &&
             basin.trend_variability >= 0 && water->ocean.heights.size() == months.size() &&
             water->ocean_area > 3e14,
         "basins and the ocean");
  const gp::WaterMaps& maps = water->maps;
  const std::vector<gp::MasconMap> chosen{maps.months.back(),   maps.deviations.back(),
                                          maps.resolution,      maps.trend,
                                          maps.trend_deviation, maps.trend_resolution};
  for (const std::vector<double>& values : gp::evaluate_maps(*water->learnt, chosen, {30}, {20}))
    expect(values.at(0) > 0, "maps of water");
}

}  // namespace

int main() try {
  use_lines();
  use_orbit();
  use_water();
  std::cout << "all of 0.3.0 works\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
