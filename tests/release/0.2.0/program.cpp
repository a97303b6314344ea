// A program written against the headers of 0.2.0. It names what is new in them, and must never be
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
static_assert(static_cast<int>(gp::Quantity::deflection_north) == 7 &&
              static_cast<int>(gp::Quantity::deflection_east) == 8);
static_assert(static_cast<int>(gp::Method::collocation) == 6 &&
              static_cast<int>(gp::Method::automatic) == 7);
static_assert(static_cast<int>(gp::StopReason::max_degree) == 8 &&
              static_cast<int>(gp::StopReason::memory_limit) == 9);

void expect(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("failed: " + what);
}

double noise_at(std::size_t row) { return std::sin(static_cast<double>(row * row)); }

void use_survey() {
  const auto quantity = gp::Quantity::gravity_disturbance;
  gp::Observations data{.quantity = quantity};
  for (int row = 0; row < 15; ++row) {
    for (int column = 0; column < 15; ++column) {
      data.coordinates.longitude.push_back(10 + 0.1 * column);
      data.coordinates.latitude.push_back(10 + 0.1 * row);
      data.coordinates.radius.push_back(6.378e6);
      data.values.push_back(20 * std::sin(0.3 * row) + 0.2 * noise_at(data.values.size()));
    }
  }
  data.values[112] += 100;
  const gp::FitResult result =
      gp::fit(data, {.method = gp::Method::automatic, .body_radius = gp::earth_radius});
  const gp::Outlier& outlier = result.outliers.at(0);
  expect(result.method == gp::Method::collocation && result.noise.at(0) < 1 && outlier.set == 0 &&
             outlier.row == 112 && outlier.error > 90 && !result.uncompressed_atoms,
         "a survey");
  expect(result.model.uncertainty &&
             gp::standard_deviation(result.model, data.coordinates, quantity, {})[0] > 0,
         "its error bars");
}

void use_orbit() {
  const gp::Model truth{.atoms = {gp::Kernel{30, 20, 0.6}}, .coefficients = {10}};
  gp::Observations data{.coordinates = gp::reuter_grid(16, 7e6)};
  data.values = gp::predict(truth, data.coordinates);
  for (std::size_t row = 0; row < data.values.size(); ++row) {
    data.values[row] += 0.1 * noise_at(row);
    data.time.push_back(10 * static_cast<double>(row));
  }
  const gp::Model model = gp::fit(data, {.method = gp::Method::collocation}).model;
  expect(gp::compress(model, 0.05).atoms.size() < model.atoms.size() &&
             gp::compress(gp::to_harmonics(truth, 30)).atoms.size() == 1,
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
  double done = 0;
  const std::optional<gp::WaterResult> water =
      gp::fit_water(months, {.baseline = std::pair(2004.0, 2007.0),
                             .has_degree_one = true,
                             .learnt = nullptr,
                             .basins = {{.longitude = {30}, .latitude = {20}, .weights = {1}}},
                             .threads = 1,
                             .memory_limit = 1e10,
                             .progress = [&](double share) { done = share; },
                             .interrupted = [] { return false; }});
  if (!water) throw std::runtime_error("failed: water");
  const gp::BasinSeries& basin = water->basins.at(0);
  expect(done > 0 && water->months.size() == water->noise.size() && water->trend.max_degree > 0 &&
             basin.heights.size() == basin.deviations.size() && basin.trend > basin.trend_deviation,
         "water");
  gp::save_water_prior(*water->learnt, "learnt.json");
  const std::shared_ptr<const gp::WaterPrior> learnt = gp::load_water_prior("learnt.json");
  expect(gp::fit_water(months, {.has_degree_one = true, .learnt = learnt}).has_value(),
         "what was learnt");
}

}  // namespace

int main() try {
  use_survey();
  use_orbit();
  use_water();
  std::cout << "all of 0.2.0 works\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
