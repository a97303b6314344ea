#include "sphere/ring_transform.hpp"

#include <algorithm>
#include <utility>

#include "sphere/ring_fourier.hpp"
#include "support/large_array.hpp"

namespace geopursuit {
namespace {

constexpr Index quads_per_run = 4;  // Enough points at a time to hide the latency of Horner's rule.
constexpr Index run_length = 4 * quads_per_run;

std::vector<Circle> circles_of(const Rings& rings) {
  std::vector<Circle> circles(rings.pairs.size());
  std::ranges::transform(rings.pairs, circles.begin(), &RingPair::circle);
  return circles;
}

// Scattered points fill the lanes across their rings, not along them.
bool are_single_points(std::span<const RingPair> pairs) {
  return std::ranges::all_of(pairs, [](const RingPair& pair) {
    return pair.sides[0].size() <= 1 && pair.sides[1].size() <= 1;
  });
}

// One side of a batch of single points.
struct SinglePoints {
  GEOPURSUIT_VECTORIZED SinglePoints(std::span<const RingPair> pairs, Index side) {
    for (Index lane = 0; lane < std::ssize(pairs); ++lane) {
      const Ring& ring = pairs[lane].sides[side];
      x[lane] = ring.anchor.real();
      y[lane] = ring.anchor.imag();
      is_empty &= ring.size() == 0;
    }
  }

  [[nodiscard]] GEOPURSUIT_VECTORIZED ComplexOf<Quad> half(Index index) const {
    return {quad_at(&x[4 * index]), quad_at(&y[4 * index])};
  }

  DegreeSums::Lanes x{};
  DegreeSums::Lanes y{};
  bool is_empty = true;
};

// The plan of all those pairs that have one, if they are several and agree.
const Fourier* shared_plan(std::span<const RingPair> pairs) {
  const Fourier* plan = nullptr;
  Index count = 0;
  for (const RingPair& pair : pairs) {
    if (!pair.fourier) continue;
    if (count++ > 0 && pair.fourier->length() != plan->length()) return nullptr;
    plan = pair.fourier.get();
  }
  return count > 1 ? plan : nullptr;
}

}  // namespace

RingTransform::RingTransform(Compute compute, const Points& points, int degree, double negligible)
    : compute_(std::move(compute)),
      rings_(find_rings(compute_, points, degree, negligible)),
      sums_(compute_, circles_of(rings_), degree, negligible) {
  if (std::ranges::all_of(rings_.pairs, [](const RingPair& pair) { return !!pair.fourier; }))
    return;
  x_.resize(points.cols() + run_length);
  y_.resize(x_.size());
  for (Index place = 0; place < points.cols(); ++place) {
    x_[place] = points(0, rings_.origins[place]);
    y_[place] = points(1, rings_.origins[place]);
  }
}

RingTransform::RingTransform(Compute compute, Rings rings, int degree)
    : compute_(std::move(compute)),
      rings_(std::move(rings)),
      sums_(compute_, circles_of(rings_), degree, least_power) {}

double RingTransform::cost() const {
  double total = sums_.cost();
  for (Index index = 0; index < std::ssize(rings_.pairs); ++index) {
    const RingPair& pair = rings_.pairs[index];
    const int order = sums_.last_order(index / DegreeSums::lanes);
    for (const Ring& ring : pair.sides) {
      total += pair.fourier ? fourier_cost(ring.size(), pair.fourier->length(), order)
                            : horner_cost(ring.size(), order);
    }
  }
  return total;
}

std::span<const RingPair> RingTransform::pairs_of(Index batch) const {
  return std::span(rings_.pairs)
      .subspan(batch * DegreeSums::lanes,
               std::min(DegreeSums::lanes, std::ssize(rings_.pairs) - batch * DegreeSums::lanes));
}

template <class Task>
void RingTransform::for_each_fourier(std::span<const RingPair> pairs, const Task& task) const {
  for (Index first = 0; first < std::ssize(pairs); first += 4) {
    const auto four = pairs.subspan(first, std::min<Index>(4, std::ssize(pairs) - first));
    if (const Fourier* plan = shared_plan(four)) {
      RingFourier<Quad> fourier(rings_, four, first, *plan, sums_.scale());
      compute_.vectorized([&] { task(fourier); });
      continue;
    }
    for (Index lane = first; lane < first + std::ssize(four); ++lane) {
      if (!pairs[lane].fourier) continue;
      RingFourier<double> fourier(rings_, pairs.subspan(lane, 1), lane, *pairs[lane].fourier,
                                  sums_.scale());
      task(fourier);
    }
  }
}

template <class Task>
void RingTransform::for_each_uneven(std::span<const RingPair> pairs, const Task& task) const {
  for (Index lane = 0; lane < std::ssize(pairs); ++lane) {
    if (pairs[lane].fourier) continue;
    for (Index side = 0; side < 2; ++side) {
      const Ring& ring = pairs[lane].sides[side];
      if (ring.size() > 0) compute_.vectorized([&] { task(ring, side, lane); });
    }
  }
}

GEOPURSUIT_VECTORIZED void RingTransform::sum_single_points(std::span<const RingPair> pairs,
                                                            std::span<const Phase> phases,
                                                            double* values) const {
  for (Index side = 0; side < 2; ++side) {
    const SinglePoints points(pairs, side);
    if (points.is_empty) continue;
    ComplexOf<Quad> sums[2] = {};
    for (Index order = std::ssize(phases) - 1; order >= 0; --order) {
      for (Index half = 0; half < 2; ++half) {
        sums[half] = sums[half] * points.half(half);
        sums[half].real += quad_at(&phases[order].cosine[side][4 * half]);
        sums[half].imaginary -= quad_at(&phases[order].sine[side][4 * half]);
      }
    }
    DegreeSums::Lanes results;
    for (Index half = 0; half < 2; ++half) {
      store_quad(&results[4 * half], sums[half].real * sums_.scale());
    }
    for (Index lane = 0; lane < std::ssize(pairs); ++lane) {
      const Ring& ring = pairs[lane].sides[side];
      if (ring.size() > 0) values[rings_.origins.data()[ring.first]] = results[lane];
    }
  }
}

GEOPURSUIT_VECTORIZED void RingTransform::sum_by_horner(const Ring& ring, Index side, Index lane,
                                                        std::span<const Phase> phases,
                                                        double* values) const {
  const Index* origins = rings_.origins.data();
  for (Index first = ring.first; first < ring.end; first += run_length) {
    Quad real[quads_per_run] = {};
    Quad imaginary[quads_per_run] = {};
    for (Index order = std::ssize(phases) - 1; order >= 0; --order) {
      const Phase& phase = phases[order];
      for (Index quad = 0; quad < quads_per_run; ++quad) {
        const Quad x = quad_at(&x_[first + 4 * quad]);
        const Quad y = quad_at(&y_[first + 4 * quad]);
        const Quad next = (phase.cosine[side][lane] + real[quad] * x) - imaginary[quad] * y;
        imaginary[quad] = (imaginary[quad] * x - phase.sine[side][lane]) + real[quad] * y;
        real[quad] = next;
      }
    }
    std::array<double, run_length> sums{};
    for (Index quad = 0; quad < quads_per_run; ++quad) {
      store_quad(&sums[4 * quad], real[quad] * sums_.scale());
    }
    for (Index place = first; place < std::min(ring.end, first + run_length); ++place) {
      values[origins[place]] = sums[place - first];
    }
  }
}

Vector RingTransform::synthesize(const Spectrum& spectrum) const {
  auto result = large<Vector>(rings_.origins.size());
  double* const values = result.data();
  sums_.synthesize(spectrum, [&](Index batch, std::span<const Phase> phases) {
    const std::span<const RingPair> pairs = pairs_of(batch);
    if (are_single_points(pairs)) {
      compute_.vectorized([&] { sum_single_points(pairs, phases, values); });
      return;
    }
    for_each_fourier(pairs, [&](auto& fourier) GEOPURSUIT_VECTORIZED_LAMBDA {
      fourier.synthesize(phases, values);
    });
    for_each_uneven(pairs,
                    [&](const Ring& ring, Index side, Index lane) GEOPURSUIT_VECTORIZED_LAMBDA {
                      sum_by_horner(ring, side, lane, phases, values);
                    });
  });
  return result;
}

GEOPURSUIT_VECTORIZED void RingTransform::gather_single_points(std::span<const RingPair> pairs,
                                                               const double* values,
                                                               std::span<Phase> phases) const {
  for (Index side = 0; side < 2; ++side) {
    const SinglePoints points(pairs, side);
    if (points.is_empty) {
      for (Phase& phase : phases) phase.cosine[side] = phase.sine[side] = {};
      continue;
    }
    DegreeSums::Lanes starts{};
    for (Index lane = 0; lane < std::ssize(pairs); ++lane) {
      const Ring& ring = pairs[lane].sides[side];
      if (ring.size() > 0) starts[lane] = values[rings_.origins.data()[ring.first]] * sums_.scale();
    }
    ComplexOf<Quad> powers[2] = {{quad_at(starts.data()), Quad{}}, {quad_at(&starts[4]), Quad{}}};
    for (Phase& phase : phases) {
      for (Index half = 0; half < 2; ++half) {
        store_quad(&phase.cosine[side][4 * half], powers[half].real);
        store_quad(&phase.sine[side][4 * half], powers[half].imaginary);
        powers[half] = powers[half] * points.half(half);
      }
    }
  }
}

GEOPURSUIT_VECTORIZED void RingTransform::gather_by_powers(const Ring& ring, Index side, Index lane,
                                                           const double* values,
                                                           std::span<Phase> phases) const {
  const Index* origins = rings_.origins.data();
  const Index orders = std::ssize(phases);
  std::vector<double> sums(8 * orders);
  for (Index first = ring.first; first < ring.end; first += run_length) {
    std::array<double, run_length> run{};
    for (Index place = first; place < std::min(ring.end, first + run_length); ++place) {
      run[place - first] = values[origins[place]];
    }
    Quad real[quads_per_run];
    Quad imaginary[quads_per_run] = {};
    for (Index quad = 0; quad < quads_per_run; ++quad) {
      real[quad] = quad_at(&run[4 * quad]) * sums_.scale();
    }
    const double* xs = &x_[first];
    const double* ys = &y_[first];
    for (double *sum = sums.data(), *end = sum + 8 * orders; sum != end; sum += 8) {
      add_quad(sum, (real[0] + real[1]) + (real[2] + real[3]));
      add_quad(sum + 4, (imaginary[0] + imaginary[1]) + (imaginary[2] + imaginary[3]));
      for (Index quad = 0; quad < quads_per_run; ++quad) {
        const Quad x = quad_at(xs + 4 * quad);
        const Quad y = quad_at(ys + 4 * quad);
        const Quad next = real[quad] * x - imaginary[quad] * y;
        imaginary[quad] = imaginary[quad] * x + real[quad] * y;
        real[quad] = next;
      }
    }
  }
  for (Index order = 0; order < orders; ++order) {
    phases[order].cosine[side][lane] = sum_of_quad(&sums[8 * order]);
    phases[order].sine[side][lane] = sum_of_quad(&sums[8 * order + 4]);
  }
}

Spectrum RingTransform::adjoint(const Vector& values) const {
  const double* const given = values.data();
  return sums_.adjoint([&](Index batch, std::span<Phase> phases) {
    const std::span<const RingPair> pairs = pairs_of(batch);
    if (are_single_points(pairs)) {
      compute_.vectorized([&] { gather_single_points(pairs, given, phases); });
      return;
    }
    std::memset(phases.data(), 0, phases.size_bytes());
    // Four pairs at once write all their lanes, so the uneven rings come after them.
    for_each_fourier(
        pairs, [&](auto& fourier) GEOPURSUIT_VECTORIZED_LAMBDA { fourier.adjoint(given, phases); });
    for_each_uneven(pairs,
                    [&](const Ring& ring, Index side, Index lane) GEOPURSUIT_VECTORIZED_LAMBDA {
                      gather_by_powers(ring, side, lane, given, phases);
                    });
  });
}

}  // namespace geopursuit
