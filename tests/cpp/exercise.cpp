// Drives every method, search and quantity through the public interface, for the sanitizers and
// for other platforms.
#include <cmath>
#include <exception>
#include <filesystem>
#include <geopursuit/geopursuit.hpp>
#include <iostream>
#include <numbers>
#include <random>
#include <stdexcept>
#include <string>
#include <thread>

namespace {

using namespace geopursuit;

void expect(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("failed: " + what);
  std::cout << "ok: " << what << '\n' << std::flush;
}

Model planted() {
  return {.atoms = {Harmonic{4, -2}, Slepian{10, 20, 50, 5, 3, 3}, Kernel{180, 0, 0.7},
                    Wavelet{0, 90, 0.6}},
          .coefficients = {1, 2, 3, -2}};
}

Observations observe(Quantity quantity, int count, double extent = 1) {
  std::mt19937 random(count);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Observations data{.quantity = quantity};
  for (int row = 0; row < count; ++row) {
    data.coordinates.longitude.push_back(180 * extent * uniform(random));
    data.coordinates.latitude.push_back(extent * std::asin(uniform(random)) * 180 /
                                        std::numbers::pi);
    data.coordinates.radius.push_back(earth_radius * (1.3 + 0.002 * uniform(random)));
  }
  if (quantity == Quantity::potential_difference) {
    data.second = data.coordinates;
    for (double& longitude : data.second.longitude) longitude += 3;
  }
  data.values = predict(planted(), data.coordinates, quantity, data.second);
  data.sigma.assign(count, 0.01 * std::abs(data.values.front()));
  for (double& value : data.values) value += data.sigma.front() * uniform(random);
  return data;
}

void run_methods() {
  std::vector<Observations> sets;
  for (const Quantity quantity :
       {Quantity::potential, Quantity::potential_difference, Quantity::gravity_disturbance,
        Quantity::gravity_anomaly, Quantity::radial_gradient}) {
    sets.push_back(observe(quantity, 101 + static_cast<int>(quantity)));
  }
  Dictionary dictionary = starting_dictionary();
  std::erase_if(dictionary, [index = 0](const Atom& atom) mutable {
    const auto* harmonic = std::get_if<Harmonic>(&atom);
    return harmonic != nullptr ? harmonic->degree > 8 : ++index % 7 != 0;
  });
  for (const Method method : {Method::rfmp, Method::rofmp, Method::lrfmp, Method::lrofmp,
                              Method::sliding, Method::tikhonov}) {
    const bool finite = method == Method::rfmp || method == Method::rofmp;
    for (const Search search : {Search::scan, Search::direct}) {
      if (search == Search::direct && (finite || method == Method::tikhonov)) continue;
      FitOptions options{.method = method,
                         .regularization = 1,
                         .max_iterations = 9,
                         .restart = 4,
                         .max_degree = 12,
                         .slepian_band_limit = 3,
                         .search = search,
                         .direct = {.evaluations = 150}};
      if (finite) options.dictionary = dictionary;
      expect(fit(sets, options).data_error < 0.5,
             "method " + std::to_string(static_cast<int>(method)));
    }
  }
}

// Points on rings take other loops of the transform than scattered ones.
void run_on_rings() {
  Observations data{.coordinates = reuter_grid(13, 1.2 * earth_radius)};
  data.values = predict(planted(), data.coordinates);
  for (const Method method : {Method::lrofmp, Method::sliding, Method::tikhonov}) {
    const FitResult result =
        fit(data, {.method = method, .regularization = 1e-6, .max_iterations = 6, .max_degree = 9});
    expect(result.data_error < 0.3, "a Reuter grid");
  }
}

void run_automatic_fits() {
  const FitResult global =
      fit(observe(Quantity::potential, 2500), {.max_degree = 20, .slepian_band_limit = 3});
  expect(global.data_error < 0.02, "no settings, on enough points for the gridded transform");
  // The smaller lambda is beyond the solver on the dual system, and takes the dense block.
  for (const double regularization : {1e-6, 1e-20}) {
    const FitResult regional =
        fit(observe(Quantity::potential_difference, 150, 0.3), {.method = Method::tikhonov,
                                                                .regularization = regularization,
                                                                .max_iterations = 100,
                                                                .max_degree = 12});
    expect(regional.data_error < 0.02, "regional data");
  }
}

// An inclined orbit, whose noise drifts along the track.
void run_orbit(const std::filesystem::path& path) {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  Harmonics field{.max_degree = 12, .cilm = std::vector<double>(std::size_t{2} * 13 * 13)};
  for (double& value : field.cilm) value = 1e-7 * normal(random);
  Observations data;
  for (int row = 0; row < 2200; ++row) {
    data.time.push_back(row + (row < 900 ? 0 : 7));
    data.coordinates.longitude.push_back(std::fmod(data.time.back() * 1.37, 360));
    data.coordinates.latitude.push_back(78 * std::sin(data.time.back() / 9));
    data.coordinates.radius.push_back(1.5 * earth_radius);
  }
  data.values = predict(field, data.coordinates);
  double drift = 0;
  for (double& value : data.values) value += drift = 0.9 * drift + 0.02 * normal(random);
  const FitResult result = fit(data);
  expect(result.method == Method::collocation && result.data_error < 0.05, "an orbit");
  save_model(compress(result.model, 0.5), path);
  const Coordinates places{{0, 0}, {0, 90}, {earth_radius, earth_radius}};
  expect(standard_deviation(load_model(path), places).back() > 0, "an orbit's error bars");
  for (const double time : data.time) data.line.push_back(time < 1100 ? 1 : 2);
  for (std::size_t row = 0; row < data.line.size(); ++row)
    data.values[row] += data.line[row] == 2 ? 50 : 0;
  const std::vector<Line> arcs = fit(data, {.method = Method::collocation}).levelling.at(0).lines;
  expect(std::abs(arcs.at(1).offset.value - arcs.at(0).offset.value - 50) < 1, "arcs");
  expect(compress(field, 0.5).atoms.size() < 40, "compression");
}

// A regular grid is solved order by order.
void run_grid() {
  Observations data{.coordinates = equiangular_grid(10, 1.3 * earth_radius)};
  data.values = predict(planted(), data.coordinates);
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, 1e-3);
  for (double& value : data.values) value += noise(random);
  expect(fit(data, {.method = Method::collocation}).data_error < 0.02, "a regular grid");
}

// Four lines and four ties, of which one has an offset, with gradients and a reference field.
void run_lines() {
  const Model truth{.atoms = {Kernel{10.3, 20.4, 0.994}}, .coefficients = {0.02}};
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, 0.1);
  std::vector<Observations> sets{{.quantity = Quantity::gravity_disturbance},
                                 {.quantity = Quantity::gradient_north_east}};
  for (Observations& set : sets) {
    for (int line = 0; line < 8; ++line) {
      for (int step = 0; step < 20; ++step) {
        const double along = 0.04 * step;
        const double across = 0.1 + 0.2 * (line % 4);
        set.coordinates.longitude.push_back(10 + (line < 4 ? along : across));
        set.coordinates.latitude.push_back(20 + (line < 4 ? across : along));
        set.coordinates.radius.push_back(6376e3);
        set.line.push_back(line);
      }
    }
    set.values = predict(truth, set.coordinates, set.quantity);
    for (double& value : set.values) value += noise(random);
  }
  for (std::size_t row = 0; row < 20; ++row) sets[0].values[row] += 8;
  const FitResult result = fit(sets, {.reference = to_harmonics(Model{}, 30)});
  const Levelling& levelling = result.levelling.at(0);
  expect(levelling.misfit_after < 0.5 * levelling.misfit_before, "lines");
  const Coordinates point{{10.3}, {20.4}, {6377e3}};
  expect(standard_deviation(result.model, point, Quantity::geoid_height)[0] > 0 &&
             predict(split(result.model, 5e3).residual, point, sets[0].quantity)[0] > 0,
         "a geoid's error bars, and a residual field");
}

void run_survey(const std::filesystem::path& path) {
  const Model truth{.atoms = {Kernel{179.9, -40, 0.99}, Kernel{-179.7, -40.3, 0.993}},
                    .coefficients = {0.1, -0.05}};
  Observations data = observe(Quantity::gravity_disturbance, 200, 0.008);
  for (double& longitude : data.coordinates.longitude) longitude += 180;
  for (double& latitude : data.coordinates.latitude) latitude -= 40;
  for (double& radius : data.coordinates.radius)
    radius = 6370e3 + (radius - 1.3 * earth_radius) / 50;
  data.values = predict(truth, data.coordinates, data.quantity);
  data.sigma.assign(data.values.size(), 0.1);
  data.values[7] += 100;
  const FitResult result = fit(data);
  expect(result.method == Method::collocation && !result.outliers.empty(), "collocation");
  save_model(result.model, path);
  const Coordinates point{{180}, {-40}, {6371e3}};
  const double error = predict(result.model, point, Quantity::deflection_east)[0] -
                       predict(truth, point, Quantity::deflection_east)[0];
  expect(std::abs(error) <
             5 * standard_deviation(load_model(path), point, Quantity::deflection_east)[0],
         "error bars");
  data.values[7] -= 100;
  expect(fit(data, {.method = Method::lrofmp, .max_iterations = 5}).data_error < 0.3,
         "a pursuit on a survey");
}

void run_water(const std::filesystem::path& path) {
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, 2e-12);
  const Harmonics rate =
      to_harmonics({.atoms = {Kernel{30, 10, 0.85}}, .coefficients = {0.01}}, 20);
  std::vector<Month> months;
  for (int index = 0; index < fewest_water_months; ++index) {
    months.push_back({2004 + index / 12.0, rate});
    for (double& value : months.back().field.cilm) value = value * index / 12 + noise(random);
  }
  const WaterResult learnt = fit_water(months, {.basins = {{{30}, {10}, {1}}}}).value();
  const double truth = predict(rate, {{30}, {10}, {earth_radius}}, Quantity::water_height)[0];
  expect(std::abs(learnt.basins[0].trend / truth - 1) < 0.2, "water");
  const auto trends = evaluate_maps(*learnt.learnt, {&learnt.maps.trend, 1}, {30}, {10});
  expect(std::abs(trends[0][0] / learnt.basins[0].trend - 1) < 1e-9, "a map of water");
  save_water_prior(*learnt.learnt, path);
  expect(fit_water(std::span(months).last(1), {.learnt = load_water_prior(path)})
                 .value()
                 .months.size() == 1,
         "a new month");
}

void run_files_and_interruption(const std::filesystem::path& path) {
  const Observations data = observe(Quantity::potential, 200);
  int steps = 0;
  const FitResult first = fit(
      data, {.regularization = 1,
             .max_degree = 10,
             .reference = to_harmonics(planted(), 2),
             .run = {.callback = [&](const Step&) { return ++steps == 2; }, .checkpoint = path}});
  const Model saved = load_model(path);
  expect(saved.coefficients == first.model.coefficients, "checkpoint");
  const FitResult stopped =
      fit(data, {.initial = saved, .run = {.interrupted = [] { return true; }}});
  expect(stopped.stop_reason == StopReason::interrupted, "interruption");
  const auto heights =
      predict(saved, equiangular_grid(30), Quantity::water_height, {}, Restore::yes);
  expect(heights.size() == 91, "water height");
  save_dictionary(saved.atoms, path);
  expect(load_dictionary(path) == saved.atoms, "dictionary file");
  std::filesystem::remove(path);
}

void run_threads() {
  const Observations data = observe(Quantity::potential, 2500);
  const auto fitted = [&](const RunOptions& run) {
    return fit(data, {.method = Method::lrfmp,
                      .regularization = 1,
                      .max_iterations = 4,
                      .max_degree = 10,
                      .run = run})
        .model.coefficients;
  };
  const std::vector<double> expected = fitted({.threads = 1});
  bool is_on_caller = true;
  const auto look = [&, caller = std::this_thread::get_id()](const auto&... /*step*/) {
    is_on_caller = is_on_caller && std::this_thread::get_id() == caller;
    return false;
  };
  expect(fitted({.threads = 3, .callback = look, .interrupted = look}) == expected && is_on_caller,
         "three threads");

  int matches = 0;
#pragma omp parallel for num_threads(2) reduction(+ : matches)
  for (int call = 0; call < 2; ++call) matches += fitted({}) == expected ? 1 : 0;
  expect(matches == 2, "calls from the host's parallel region");

  const auto predicts = [&](const Step& /*step*/) {
    return predict(planted(), data.coordinates).empty();
  };
  expect(fitted({.threads = 2, .callback = predicts}) == expected, "a call from a callback");

  std::string caught;
  try {
    fitted({.threads = 2, .interrupted = []() -> bool { throw std::domain_error("the host's"); }});
  } catch (const std::domain_error& error) {
    caught = error.what();
  }
  expect(caught == "the host's", "an exception");
}

}  // namespace

int main() try {
  run_methods();
  run_on_rings();
  run_automatic_fits();
  run_orbit("exercise.json");
  run_grid();
  run_lines();
  run_survey("exercise.json");
  run_water("exercise.json");
  run_files_and_interruption(u8"exercise-\u03b4g.json");
  run_threads();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
