// The kernel loop, the transforms, one step of each algorithm and a whole fit, as Markdown tables.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>
#include <random>

#include "fit/names.hpp"
#include "forward/spectral_operator.hpp"
#include "geopursuit/geopursuit.hpp"
#include "model/stokes.hpp"
#include "scalar_loop.hpp"
#include "sphere/geometry.hpp"

namespace {

using namespace geopursuit;
using Clock = std::chrono::steady_clock;

constexpr Body earth{earth_radius, earth_gm};

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// The best of as many runs as fit into a second.
double seconds_for(const std::function<void()>& work) {
  double best = 1e9;
  for (const auto first = Clock::now(); seconds_since(first) < 1;) {
    const auto start = Clock::now();
    work();
    best = std::min(best, seconds_since(start));
  }
  return best;
}

Operator operator_at(const Coordinates& points, const Compute& compute) {
  return {compute, {make_rows(compute, points, {}, Quantity::potential, earth)}};
}

// Kaula's rule, with 5 % noise at 500 km.
Observations simulated_data() {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  const Spectrum spectrum =
      scaled_by_degree(Spectrum::NullaryExpr(spectrum_size(120), [&] { return normal(random); }),
                       [](int degree) { return degree < 3 ? 0 : 2200 / square(degree); });
  Observations data{.coordinates = reuter_grid(100, earth_radius + 500e3)};
  data.values = predict(harmonics_of(spectrum, earth), data.coordinates);
  for (double& value : data.values) value *= 1 + 0.05 * normal(random);
  return data;
}

void kernel_loop(const Coordinates& points) {
  Field field;
  for (int index = 0; index < 200; ++index) {
    field.sources.push_back({0.9 * direction_at(index, 10), 1});
  }
  const auto pairs = static_cast<double>(points.size() * field.sources.size());
  const Operator baseline = operator_at(points, Compute(Instructions::baseline));
  Vector values(baseline.stored_rows());
  const double scalar = seconds_for([&] { scalar_image(baseline, field, values); });
  std::puts("| kernel loop | ns a point | times the scalar |\n| --- | --- | --- |");
  const auto row = [&](const char* name, double seconds) {
    std::printf("| %s | %.2f | %.1f |\n", name, 1e9 * seconds / pairs, scalar / seconds);
  };
  const auto timed = [&](const Operator& forward) {
    // Block by block, since `apply` would take so many deep sources through a transform.
    const auto image = [&](Index index) {
      const Operator::Block& block = forward.blocks()[index];
      forward.image(block, field, &values[block.row]);
    };
    return seconds_for([&] { forward.compute().for_each(std::ssize(forward.blocks()), image); });
  };
  row("scalar", scalar);
  row("baseline", timed(baseline));
  row("vector", timed(operator_at(points, Compute())));
  row("vector, two threads", with_threads(2, {}, [&](const Compute& compute) {
        return timed(operator_at(points, compute));
      }));
}

void transforms(const Compute& compute, const Coordinates& rings) {
  Coordinates scattered;
  std::mt19937 random(2);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int point = 0; point < 500000; ++point) {
    scattered.longitude.push_back(180 * uniform(random));
    scattered.latitude.push_back(90 * uniform(random));
    scattered.radius.push_back(earth_radius + 480e3 + 30e3 * uniform(random));
  }
  std::puts("\n| transform of degree 100 | synthesis, ms | adjoint, ms |\n| --- | --- | --- |");
  const auto row = [&](const char* name, const Coordinates& points) {
    const SpectralOperator transform(operator_at(points, compute), 100, Accuracy::fast);
    Spectrum spectrum = Spectrum::Ones(spectrum_size(100));
    Vector values;
    const double synthesis = seconds_for([&] { values = transform.apply(spectrum); });
    const double adjoint = seconds_for([&] { spectrum = transform.adjoint(values); });
    std::printf("| %s | %.2f | %.2f |\n", name, 1e3 * synthesis, 1e3 * adjoint);
  };
  row("12684 points on rings", rings);
  row("500000 scattered points, 450 to 510 km", scattered);
}

void fits(const Observations& data) {
  std::puts("\n| method | mean step, ms | whole fit, s | steps |\n| --- | --- | --- | --- |");
  for (const Method method :
       {Method::rfmp, Method::rofmp, Method::lrfmp, Method::lrofmp, Method::sliding}) {
    FitOptions options{
        .method = method, .regularization = 2e-5, .noise_level = 0.052, .run = {.threads = 2}};
    if (method == Method::rfmp || method == Method::rofmp) options.dictionary = manual_dictionary();
    Clock::time_point first_step;
    options.run.callback = [&](const Step& step) {
      if (step.iteration == 1) first_step = Clock::now();
      return false;
    };
    const auto start = Clock::now();
    const int steps = fit(data, options).model.iterations;
    std::printf("| %s | %.2f | %.2f | %d |\n", name_of(method),
                1e3 * seconds_since(first_step) / (steps - 1), seconds_since(start), steps);
  }
}

}  // namespace

int main() {
  const Observations data = simulated_data();
  kernel_loop(data.coordinates);
  Compute::in_parallel_region(
      2, {}, [&](const Compute& compute) { transforms(compute, data.coordinates); });
  fits(data);
}
