#include "sphere/degree_sums.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/large_array.hpp"

namespace geopursuit {
namespace {

// Neighbouring orders share cache lines of the spectrum, so a task takes several.
constexpr Index orders_per_task = 8;
// A pass reads the whole spectrum, and wakes the threads twice. These make that negligible.
constexpr Index least_batches_per_pass = 32;
constexpr Index least_phases_per_pass = 4096;
constexpr Index prefetched_degrees = 12;

int last_degree(const Circle& circle, int degree, double negligible) {
  if (circle.squared_norm >= 1) return degree;
  const double last = 2 * std::log(negligible) / std::log(circle.squared_norm);
  return static_cast<int>(std::min<double>(degree, std::ceil(last)));
}

// Past m = n sin(colatitude), the Legendre functions fall below 1e-16 within 11 n^(1/3) orders.
int last_order_at(const Circle& circle, int degree) {
  if (degree == 0) return 0;
  const double sine = std::sqrt(std::max(0.0, 1 - square(circle.z) / circle.squared_norm));
  return std::min(degree, static_cast<int>(degree * sine + 12 * std::cbrt(degree)) + 4);
}

}  // namespace

DegreeSums::DegreeSums(Compute compute, const std::vector<Circle>& circles, int degree,
                       double negligible)
    : compute_(std::move(compute)),
      degree_(degree),
      // Without (x + i y)^m the functions grow to 10^(0.209 degree).
      headroom_(std::pow(10.0, -std::clamp(0.209 * degree - 230, 0.0, 280.0))),
      recurrence_(Recurrence::up_to(degree)),
      batches_((std::ssize(circles) + lanes - 1) / lanes) {
  for (Index index = 0; index < std::ssize(circles); ++index) {
    const Circle& circle = circles[index];
    Batch& batch = batches_[index / lanes];
    const int last = last_degree(circle, degree, negligible);
    batch.z[index % lanes] = circle.z;
    batch.squared_z[index % lanes] = square(circle.z);
    batch.squared_norm[index % lanes] = circle.squared_norm;
    batch.degree = std::max(batch.degree, last);
    batch.order = std::max(batch.order, last_order_at(circle, last));
  }
}

int DegreeSums::last_order(const Circle& circle, int degree, double negligible) {
  return last_order_at(circle, last_degree(circle, degree, negligible));
}

double DegreeSums::cost() const {
  double total = 0;
  for (const Batch& batch : batches_) {
    total += lanes * (circle_cost(batch.degree) - circle_cost(batch.degree - batch.order - 1));
  }
  return total + circle_cost(degree_) * lanes;
}

void DegreeSums::for_each_pass(int degree, const std::function<void(const Pass&)>& task) const {
  const Index total = std::ssize(batches_);
  const Index size = std::max(least_batches_per_pass, least_phases_per_pass / (degree + 1));
  const auto phases = large_array<Phase>(std::min(size, total) * (degree + 1));
  for (Index first = 0; first < total; first += size) {
    const auto batches = std::span(batches_).subspan(first, std::min(size, total - first));
    const int last = std::ranges::max(batches, {}, &Batch::degree).degree;
    const int order = std::ranges::max(batches, {}, &Batch::order).order;
    // Degrees are taken in pairs, so a batch may reach one further.
    task({batches, first, std::min(degree, last + 1), std::min(degree, order) + 1, phases.get()});
  }
}

// `even` is Q_n, and `odd` is Q_n+1 / z.
GEOPURSUIT_VECTORIZED void DegreeSums::sum_degrees(const Batch& batch, Index order, Index degree,
                                                   const double* steps, const double* cosines,
                                                   const double* sines, Phase& phase) const {
  Quad even[2] = {Quad{} + headroom_, Quad{} + headroom_};
  Quad odd[2] = {};
  Quad even_cosine[2] = {};
  Quad even_sine[2] = {};
  Quad odd_cosine[2] = {};
  Quad odd_sine[2] = {};
  for (Index n = order; n <= degree; n += 2) {
    for (Index half = 0; half < 2; ++half) {
      odd[half] = steps[n] * even[half] - quad_at(&batch.squared_norm[4 * half]) * odd[half];
    }
    for (Index half = 0; half < 2; ++half) even_cosine[half] += cosines[n] * even[half];
    for (Index half = 0; half < 2; ++half) even_sine[half] += sines[n] * even[half];
    for (Index half = 0; half < 2; ++half) {
      even[half] = (steps[n + 1] * quad_at(&batch.squared_z[4 * half])) * odd[half] -
                   quad_at(&batch.squared_norm[4 * half]) * even[half];
    }
    for (Index half = 0; half < 2; ++half) odd_cosine[half] += cosines[n + 1] * odd[half];
    for (Index half = 0; half < 2; ++half) odd_sine[half] += sines[n + 1] * odd[half];
  }
  for (Index half = 0; half < 2; ++half) {
    const Quad z = quad_at(&batch.z[4 * half]);
    store_quad(&phase.cosine[0][4 * half], even_cosine[half] + z * odd_cosine[half]);
    store_quad(&phase.cosine[1][4 * half], even_cosine[half] - z * odd_cosine[half]);
    store_quad(&phase.sine[0][4 * half], even_sine[half] + z * odd_sine[half]);
    store_quad(&phase.sine[1][4 * half], even_sine[half] - z * odd_sine[half]);
  }
}

void DegreeSums::sum_orders(const Pass& pass, const Spectrum& spectrum, Index lowest,
                            Index count) const {
  // A column of cosines and one of sines for each order, and one of steps. A stride of an odd
  // number of cache lines keeps them in different sets of the cache.
  Matrix columns((pass.degree + 9) / 16 * 16 + 8, 2 * count + 1);
  for (Index n = lowest; n <= pass.degree; ++n) {
    const double* zonal = spectrum.data() + n * (n + 1);
    const Index ahead = std::min(n + prefetched_degrees, pass.degree);
    for (const Index order : {lowest, std::min(lowest + count - 1, ahead)}) {
      __builtin_prefetch(spectrum.data() + ahead * (ahead + 1) + order);
      __builtin_prefetch(spectrum.data() + ahead * (ahead + 1) - order);
    }
    for (Index offset = 0; offset < std::min(count, n - lowest + 1); ++offset) {
      columns(n, 2 * offset) = zonal[lowest + offset];
      columns(n, 2 * offset + 1) = zonal[-lowest - offset];
    }
  }
  if (lowest == 0) columns.col(1).setZero();
  columns.row(pass.degree + 1).setZero();
  double* const first_column = columns.data();
  const Index stride = columns.rows();
  compute_.vectorized([&] {
    const Recurrence& recurrence = *recurrence_;
    double* steps = first_column + 2 * count * stride;
    for (Index order = lowest; order < lowest + count; ++order) {
      double* cosines = first_column + 2 * (order - lowest) * stride;
      double* sines = cosines + stride;
      const Index end = pass.degree + 2;
#pragma omp simd
      for (Index n = order; n < end; ++n) {
        const double norm = recurrence.norm(n, order);
        steps[n] = recurrence.step(n, order);
        cosines[n] *= norm;
        sines[n] *= norm;
      }
      for (Index index = 0; index < std::ssize(pass.batches); ++index) {
        const Batch& batch = pass.batches[index];
        if (order > batch.order) continue;
        sum_degrees(batch, order, std::min<Index>(batch.degree, pass.degree), steps, cosines, sines,
                    pass.phases[index * pass.orders + order]);
      }
    }
  });
}

void DegreeSums::synthesize(const Spectrum& spectrum,
                            const std::function<void(Index, std::span<const Phase>)>& use) const {
  if (spectrum.size() == 0) {
    synthesize(Spectrum::Zero(1), use);
    return;
  }
  for_each_pass(std::min(degree_, degree_of(spectrum)), [&](const Pass& pass) {
    compute_.for_each_range(pass.orders, orders_per_task, [&](Index lowest, Index count) {
      sum_orders(pass, spectrum, lowest, count);
    });
    compute_.for_each(std::ssize(pass.batches),
                      [&](Index index) { use(pass.first + index, pass.phases_of(index)); });
  });
}

// `sums` holds, for each degree, a quad for the cosine and one for the sine.
GEOPURSUIT_VECTORIZED void DegreeSums::spread_degrees(const Batch& batch, Index order,
                                                      const double* steps, const Phase& phase,
                                                      double* sums) const {
  Quad squared_z[2];
  Quad squared_norm[2];
  Quad even_cosine[2];
  Quad even_sine[2];
  Quad odd_cosine[2];
  Quad odd_sine[2];
  for (Index half = 0; half < 2; ++half) {
    const Index lane = 4 * half;
    const Quad z = quad_at(&batch.z[lane]);
    squared_z[half] = quad_at(&batch.squared_z[lane]);
    squared_norm[half] = quad_at(&batch.squared_norm[lane]);
    even_cosine[half] = quad_at(&phase.cosine[0][lane]) + quad_at(&phase.cosine[1][lane]);
    even_sine[half] = quad_at(&phase.sine[0][lane]) + quad_at(&phase.sine[1][lane]);
    odd_cosine[half] = z * (quad_at(&phase.cosine[0][lane]) - quad_at(&phase.cosine[1][lane]));
    odd_sine[half] = z * (quad_at(&phase.sine[0][lane]) - quad_at(&phase.sine[1][lane]));
  }
  Quad even[2] = {Quad{} + headroom_, Quad{} + headroom_};
  Quad odd[2] = {};
  const auto add = [](double* sum, const Quad* left, const Quad* right)
                       GEOPURSUIT_VECTORIZED_LAMBDA {
                         store_quad(sum, (quad_at(sum) + left[0] * right[0]) + left[1] * right[1]);
                       };
  for (Index n = order, last = batch.degree; n <= last; n += 2) {
    const double step = steps[n];
    const double next_step = steps[n + 1];
    for (Index half = 0; half < 2; ++half) {
      odd[half] = step * even[half] - squared_norm[half] * odd[half];
    }
    add(sums + 8 * n, even, even_cosine);
    add(sums + 8 * n + 4, even, even_sine);
    for (Index half = 0; half < 2; ++half) {
      even[half] = (next_step * squared_z[half]) * odd[half] - squared_norm[half] * even[half];
    }
    add(sums + 8 * n + 8, odd, odd_cosine);
    add(sums + 8 * n + 12, odd, odd_sine);
  }
}

void DegreeSums::spread_orders(const Pass& pass, Index lowest, Index count,
                               Spectrum& spectrum) const {
  struct alignas(64) Sums {
    std::array<double, 8> quads;
  };
  const Index end = pass.degree + 2;
  const std::unique_ptr<Sums[]> sum_storage(new Sums[end]);
  Vector step_storage(end);
  auto* const sums = reinterpret_cast<double*>(sum_storage.get());
  double* const steps = step_storage.data();
  double* const coefficients = spectrum.data();
  compute_.vectorized([&] {
    const Recurrence& recurrence = *recurrence_;
    for (Index order = lowest; order < lowest + count; ++order) {
      std::memset(sums + 8 * order, 0, (end - order) * sizeof(Sums));
#pragma omp simd
      for (Index n = order; n < end; ++n) steps[n] = recurrence.step(n, order);
      for (Index index = 0; index < std::ssize(pass.batches); ++index) {
        if (order > pass.batches[index].order) continue;
        spread_degrees(pass.batches[index], order, steps, pass.phases[index * pass.orders + order],
                       sums);
      }
      for (Index n = order; n <= pass.degree; ++n) {
        const double norm = recurrence.norm(n, order);
        double* zonal = coefficients + n * (n + 1);
        zonal[order] += norm * sum_of_quad(sums + 8 * n);
        if (order > 0) zonal[-order] += norm * sum_of_quad(sums + 8 * n + 4);
      }
    }
  });
}

Spectrum DegreeSums::adjoint(const std::function<void(Index, std::span<Phase>)>& fill) const {
  Spectrum spectrum = Spectrum::Zero(spectrum_size(degree_));
  for_each_pass(degree_, [&](const Pass& pass) {
    compute_.for_each(std::ssize(pass.batches),
                      [&](Index index) { fill(pass.first + index, pass.phases_of(index)); });
    compute_.for_each_range(pass.orders, orders_per_task, [&](Index lowest, Index count) {
      spread_orders(pass, lowest, count, spectrum);
    });
  });
  return spectrum;
}

}  // namespace geopursuit
