#include "forward/multipoles.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace geopursuit {
namespace {

using Complex = std::complex<double>;

constexpr Index lanes = 4;
constexpr Index most_orders =
    Index{Multipoles::highest_degree + 1} * (Multipoles::highest_degree + 1);

// For each term, four real parts and then four imaginary ones.
using QuadSeries = std::array<double, 2 * lanes * most_orders>;

constexpr Index half_index(int degree, int order) { return degree * (degree + 1) / 2 + order; }
constexpr Index full_index(int degree, int order) { return degree * (degree + 1) + order; }
constexpr double sign_of_power(int power) { return power % 2 == 0 ? 1 : -1; }

// A value with its first two derivatives along a line, for four probes.
struct Taylor {
  Quad value;
  Quad first;
  Quad second;
};

// left * factor + right * other_factor.
GEOPURSUIT_VECTORIZED Taylor mix(const Taylor& left, double factor, const Taylor& right,
                                 double other_factor) {
  return {left.value * factor + right.value * other_factor,
          left.first * factor + right.first * other_factor,
          left.second * factor + right.second * other_factor};
}

GEOPURSUIT_VECTORIZED Taylor times(const Taylor& left, const Taylor& right) {
  return {left.value * right.value, left.value * right.first + left.first * right.value,
          left.value * right.second + 2 * left.first * right.first + left.second * right.value};
}

// Calls visit(index, real, imaginary) with each R_nm, as the four probes from `first` see it.
// Without `HasSecond`, the compiler drops all that leads to the second derivatives.
template <bool HasSecond, class Visit>
GEOPURSUIT_VECTORIZED void walk_regular(const Multipoles::ProbeRange& probes, Index first,
                                        const Vector3& centre, int top, const double* divisors,
                                        const Visit& visit) {
  std::array<double, 9 * lanes> rows{};
  for (Index lane = 0; lane < std::min(lanes, probes.cols() - first); ++lane) {
    for (Index row = 0; row < 9; ++row) {
      rows[row * lanes + lane] = probes(row, first + lane) - (row < 3 ? centre[row] : 0);
    }
  }
  const auto row = [&](Index index) GEOPURSUIT_VECTORIZED_LAMBDA { return &rows[index * lanes]; };
  const Taylor x{quad_at(row(0)), quad_at(row(3)), Quad{}};
  const Taylor y{quad_at(row(1)), quad_at(row(4)), Quad{}};
  const Taylor z{quad_at(row(2)), quad_at(row(5)), Quad{}};
  const Taylor weights{quad_at(row(6)), quad_at(row(7)), quad_at(row(8))};
  const Taylor squared = mix(mix(times(x, x), 1, times(y, y), 1), 1, times(z, z), 1);
  Taylor sectoral[2] = {{Quad{} + 1, Quad{}, Quad{}}, {}};
  for (int order = 0; order <= top; ++order) {
    Taylor current[2] = {sectoral[0], sectoral[1]};
    Taylor previous[2] = {};
    for (int degree = order; degree <= top; ++degree) {
      const Index index = half_index(degree, order);
      Quad seen[2] = {};
      for (Index part = 0; part < 2; ++part) {
        const Taylor now = current[part];
        seen[part] = weights.value * now.value + weights.first * now.first;
        if constexpr (HasSecond) seen[part] += weights.second * now.second;
        current[part] = mix(times(z, now), (2 * degree + 1) * divisors[index],
                            times(squared, previous[part]), -divisors[index]);
        previous[part] = now;
      }
      visit(index, seen[0], seen[1]);
    }
    const double half = 0.5 / (order + 1);
    const Taylor real = mix(times(x, sectoral[0]), half, times(y, sectoral[1]), -half);
    sectoral[1] = mix(times(x, sectoral[1]), half, times(y, sectoral[0]), half);
    sectoral[0] = real;
  }
}

template <class Visit>
GEOPURSUIT_VECTORIZED void for_each_regular(const Multipoles::ProbeRange& probes, Index first,
                                            const Vector3& centre, int top, const double* divisors,
                                            const Visit& visit) {
  bool has_second = false;
  for (Index probe = first; probe < std::min(first + lanes, probes.cols()); ++probe)
    has_second = has_second || probes(8, probe) != 0;
  if (has_second) {
    walk_regular<true>(probes, first, centre, top, divisors, visit);
  } else {
    walk_regular<false>(probes, first, centre, top, divisors, visit);
  }
}

GEOPURSUIT_VECTORIZED void store_both_orders(QuadSeries& series, int degree, int order,
                                             const Quad& real, const Quad& imaginary) {
  double* negative = &series[2 * lanes * full_index(degree, -order)];
  store_quad(negative, real * sign_of_power(order));
  store_quad(negative + lanes, imaginary * -sign_of_power(order));
  double* positive = &series[2 * lanes * full_index(degree, order)];
  store_quad(positive, real);
  store_quad(positive + lanes, imaginary);
}

// The moments of four groups, and I_nm at their offsets.
GEOPURSUIT_VECTORIZED void load_groups(const Multipoles::FarGroup* groups, Index count, int top,
                                       QuadSeries& moments, QuadSeries& irregular) {
  Quad x{};
  Quad y{};
  Quad z{};
  Quad inverse{};
  std::array<const double*, lanes> series{};
  for (Index lane = 0; lane < lanes; ++lane) {
    // A spare lane repeats the last group, at a weight of 0.
    const Multipoles::FarGroup& group = groups[std::min(lane, count - 1)];
    x[lane] = group.offset.x();
    y[lane] = group.offset.y();
    z[lane] = group.offset.z();
    const double distance = std::sqrt(square(x[lane]) + square(y[lane]) + square(z[lane]));
    inverse[lane] = lane < count ? 1 / distance : 0;
    series[lane] = reinterpret_cast<const double*>(group.moments);
  }
  const Quad squared = inverse * inverse;
  Quad sectoral[2] = {inverse, Quad{}};
  for (int order = 0; order <= top; ++order) {
    Quad current[2] = {sectoral[0], sectoral[1]};
    Quad previous[2] = {};
    for (int degree = order; degree <= top; ++degree) {
      store_both_orders(irregular, degree, order, current[0], current[1]);
      const Index at = 2 * half_index(degree, order);
      store_both_orders(
          moments, degree, order, Quad{series[0][at], series[1][at], series[2][at], series[3][at]},
          Quad{series[0][at + 1], series[1][at + 1], series[2][at + 1], series[3][at + 1]});
      for (Index part = 0; part < 2; ++part) {
        const Quad next = (2.0 * degree + 1) * z * current[part] -
                          (square(degree) - square(order)) * previous[part];
        previous[part] = current[part];
        current[part] = next * squared;
      }
    }
    const Quad factor = (2.0 * order + 1) * squared;
    const Quad real = factor * (x * sectoral[0] - y * sectoral[1]);
    sectoral[1] = factor * (x * sectoral[1] + y * sectoral[0]);
    sectoral[0] = real;
  }
}

// Adds the sum of conj(M_nm) I_(n+k)(m+l) over n and m, for the local degree k and order l.
GEOPURSUIT_VECTORIZED void add_local_term(const QuadSeries& moments, const QuadSeries& irregular,
                                          int top, int local_degree, int local_order, double* sum) {
  Quad products[4] = {};
  for (int degree = 0; degree + local_degree <= top; ++degree) {
    const double* moment = &moments[2 * lanes * full_index(degree, -degree)];
    const double* kernel =
        &irregular[2 * lanes * full_index(degree + local_degree, local_order - degree)];
    for (int order = -degree; order <= degree; ++order, moment += 2 * lanes, kernel += 2 * lanes) {
      products[0] += quad_at(moment) * quad_at(kernel);
      products[1] += quad_at(moment + lanes) * quad_at(kernel + lanes);
      products[2] += quad_at(moment) * quad_at(kernel + lanes);
      products[3] += quad_at(moment + lanes) * quad_at(kernel);
    }
  }
  add_quad(sum, products[0] + products[1]);
  add_quad(sum + lanes, products[2] - products[3]);
}

Complex sum_of_lanes(const QuadSeries& sums, Index index) {
  return {sum_of_quad(&sums[2 * lanes * index]), sum_of_quad(&sums[(2 * index + 1) * lanes])};
}

// With the negative orders.
using FullSeries = std::array<Complex, most_orders>;

void set_both_orders(FullSeries& series, int degree, int order, Complex value) {
  series[full_index(degree, -order)] = sign_of_power(order) * std::conj(value);
  series[full_index(degree, order)] = value;
}

void unfold(Multipoles::ConstSeries half, int top, FullSeries& full) {
  for (int degree = 0; degree <= top; ++degree) {
    for (int order = 0; order <= degree; ++order) {
      set_both_orders(full, degree, order, half[half_index(degree, order)]);
    }
  }
}

// Without the checks for infinities of the standard's product.
Complex times(Complex left, Complex right) {
  return {left.real() * right.real() - left.imag() * right.imag(),
          left.real() * right.imag() + left.imag() * right.real()};
}

void regular_at(const Vector3& point, int top, const double* divisors, FullSeries& series) {
  Complex sectoral = 1;
  for (int order = 0; order <= top; ++order) {
    Complex current = sectoral;
    Complex previous = 0;
    for (int degree = order; degree <= top; ++degree) {
      set_both_orders(series, degree, order, current);
      const Complex next = (2 * degree + 1) * point.z() * current - point.squaredNorm() * previous;
      previous = std::exchange(current, next * divisors[half_index(degree, order)]);
    }
    sectoral = times(sectoral, {point.x(), point.y()}) * (0.5 / (order + 1));
  }
}

}  // namespace

Multipoles::Multipoles(Compute compute, int degree)
    : compute_(std::move(compute)), degree_(degree) {
  for (int own = 0; own <= degree; ++own) {
    for (int order = 0; order <= own; ++order) {
      divisors_.push_back(1 / (square(own + 1) - square(order)));
    }
  }
}

void Multipoles::gather(const ProbeRange& probes, const double* strengths, const Vector3& centre,
                        Series moments) const {
  QuadSeries sums;
  std::fill_n(sums.begin(), 2 * lanes * size(), 0);
  compute_.vectorized([&] {
    for (Index first = 0; first < probes.cols(); first += lanes) {
      std::array<double, lanes> own{};
      for (Index lane = 0; lane < std::min(lanes, probes.cols() - first); ++lane) {
        own[lane] = strengths[first + lane];
      }
      for_each_regular(
          probes, first, centre, degree_, divisors_.data(),
          [&](Index index, const Quad& real, const Quad& imaginary) GEOPURSUIT_VECTORIZED_LAMBDA {
            add_quad(&sums[2 * lanes * index], quad_at(own.data()) * real);
            add_quad(&sums[(2 * index + 1) * lanes], quad_at(own.data()) * imaginary);
          });
    }
  });
  for (Index index = 0; index < size(); ++index) moments[index] += sum_of_lanes(sums, index);
}

void Multipoles::evaluate(ConstSeries local, const ProbeRange& probes, const Vector3& centre,
                          double* values) const {
  // Each positive order stands for its negative too.
  std::vector<Complex> doubled(local, local + size());
  for (int degree = 0; degree <= degree_; ++degree) {
    for (int order = 1; order <= degree; ++order) doubled[half_index(degree, order)] *= 2;
  }
  compute_.vectorized([&] {
    for (Index first = 0; first < probes.cols(); first += lanes) {
      Quad total{};
      for_each_regular(
          probes, first, centre, degree_, divisors_.data(),
          [&](Index index, const Quad& real, const Quad& imaginary) GEOPURSUIT_VECTORIZED_LAMBDA {
            total += real * doubled[index].real() + imaginary * doubled[index].imag();
          });
      for (Index lane = 0; lane < std::min(lanes, probes.cols() - first); ++lane) {
        values[first + lane] += total[lane];
      }
    }
  });
}

void Multipoles::moments_to_local(std::span<const FarGroup> groups, Series local) const {
  if (groups.empty()) return;
  QuadSeries sums;
  std::fill_n(sums.begin(), 2 * lanes * size(), 0);
  compute_.vectorized([&] {
    QuadSeries moments;
    QuadSeries irregular;
    for (Index first = 0; first < std::ssize(groups); first += lanes) {
      load_groups(&groups[first], std::ssize(groups) - first, degree_, moments, irregular);
      for (int degree = 0; degree <= degree_; ++degree) {
        for (int order = 0; order <= degree; ++order) {
          add_local_term(moments, irregular, degree_, degree, order,
                         &sums[2 * lanes * half_index(degree, order)]);
        }
      }
    }
  });
  for (int degree = 0; degree <= degree_; ++degree) {
    for (Index index = half_index(degree, 0); index < half_index(degree + 1, 0); ++index) {
      local[index] += sign_of_power(degree) * sum_of_lanes(sums, index);
    }
  }
}

void Multipoles::shift_moments(ConstSeries moments, const Vector3& offset, Series parent) const {
  FullSeries shift;
  FullSeries child;
  regular_at(offset, degree_, divisors_.data(), shift);
  unfold(moments, degree_, child);
  for (int degree = 0; degree <= degree_; ++degree) {
    for (int order = 0; order <= degree; ++order) {
      Complex sum = 0;
      for (int step = 0; step <= degree; ++step) {
        const int rest = degree - step;
        for (int turn = std::max(-step, order - rest); turn <= std::min(step, order + rest);
             ++turn) {
          sum += times(shift[full_index(step, turn)], child[full_index(rest, order - turn)]);
        }
      }
      parent[half_index(degree, order)] += sum;
    }
  }
}

void Multipoles::shift_local(ConstSeries parent, const Vector3& offset, Series local) const {
  FullSeries shift;
  FullSeries whole;
  regular_at(offset, degree_, divisors_.data(), shift);
  unfold(parent, degree_, whole);
  for (int degree = 0; degree <= degree_; ++degree) {
    for (int order = 0; order <= degree; ++order) {
      Complex sum = 0;
      for (int step = 0; degree + step <= degree_; ++step) {
        for (int turn = -step; turn <= step; ++turn) {
          sum += times(std::conj(shift[full_index(step, turn)]),
                       whole[full_index(degree + step, order + turn)]);
        }
      }
      local[half_index(degree, order)] += sum;
    }
  }
}

}  // namespace geopursuit
