// The sum over orders on equally spaced rings, by one complex FFT for a ring and its mirror image.
// `Real` is a double for one pair, or a Quad for four that share a plan. Orders beyond the plan's
// length wrap round it.
#pragma once

#include <span>
#include <type_traits>

#include "sphere/rings.hpp"

namespace geopursuit {

template <class Real>
class RingFourier {
 public:
  using Phase = DegreeSums::Phase;

  // The pairs stand in their batch from `lane` on. Those without a plan count as empty.
  RingFourier(const Rings& rings, std::span<const RingPair> pairs, Index lane, const Fourier& plan,
              double scale)
      : rings_(rings),
        pairs_(pairs),
        lane_(lane),
        length_(plan.length()),
        scale_(scale),
        work_(plan) {}

  GEOPURSUIT_VECTORIZED void synthesize(std::span<const Phase> phases, double* values) {
    ComplexOf<Real>* bins = work_.cleared_input();
    for_each_order(phases, [&](const Phase& phase, const ComplexOf<Real>* powers, Index up,
                               Index down) GEOPURSUIT_VECTORIZED_LAMBDA {
      const ComplexOf<Real> near = conjugate_at(phase, 0) * powers[0];
      const ComplexOf<Real> far = conjugate_at(phase, 1) * powers[1];
      bins[up].real += near.real - far.imaginary;
      bins[up].imaginary += near.imaginary + far.real;
      bins[down].real += near.real + far.imaginary;
      bins[down].imaginary += far.real - near.imaginary;
    });
    const auto* nodes = reinterpret_cast<const double*>(work_.transform(Exponent::positive));
    for_each_point([&](Index origin, Index node)
                       GEOPURSUIT_VECTORIZED_LAMBDA { values[origin] = nodes[node]; });
  }

  GEOPURSUIT_VECTORIZED void adjoint(const double* values, std::span<Phase> phases) {
    auto* nodes = reinterpret_cast<double*>(work_.cleared_input());
    for_each_point([&](Index origin, Index node)
                       GEOPURSUIT_VECTORIZED_LAMBDA { nodes[node] += values[origin]; });
    const ComplexOf<Real>* bins = work_.transform(Exponent::positive);
    for_each_order(phases, [&](Phase& phase, const ComplexOf<Real>* powers, Index up,
                               Index down) GEOPURSUIT_VECTORIZED_LAMBDA {
      const ComplexOf<Real> near{bins[up].real + bins[down].real,
                                 bins[up].imaginary - bins[down].imaginary};
      const ComplexOf<Real> far{bins[up].imaginary + bins[down].imaginary,
                                bins[down].real - bins[up].real};
      store(near * powers[0], phase, 0);
      store(far * powers[1], phase, 1);
    });
  }

 private:
  static constexpr Index width = std::is_same_v<Real, double> ? 1 : 4;

  [[nodiscard]] GEOPURSUIT_VECTORIZED ComplexOf<Real> conjugate_at(const Phase& phase,
                                                                   Index side) const {
    Real cosine;
    Real sine;
    std::memcpy(&cosine, &phase.cosine[side][lane_], sizeof(Real));
    std::memcpy(&sine, &phase.sine[side][lane_], sizeof(Real));
    return {cosine, -sine};
  }

  GEOPURSUIT_VECTORIZED void store(const ComplexOf<Real>& value, Phase& phase, Index side) const {
    std::memcpy(&phase.cosine[side][lane_], &value.real, sizeof(Real));
    std::memcpy(&phase.sine[side][lane_], &value.imaginary, sizeof(Real));
  }

  // Gives half the powers of both anchors, and the bins of the order and of its negative.
  template <class Phases, class Visit>
  GEOPURSUIT_VECTORIZED void for_each_order(Phases phases, const Visit& visit) const {
    ComplexOf<Real> anchors[2];
    ComplexOf<Real> powers[2];
    for (Index side = 0; side < 2; ++side) {
      double parts[2 * width] = {};
      for (Index lane = 0; lane < std::ssize(pairs_); ++lane) {
        parts[lane] = pairs_[lane].sides[side].anchor.real();
        parts[width + lane] = pairs_[lane].sides[side].anchor.imag();
      }
      std::memcpy(&anchors[side], parts, sizeof parts);
      powers[side] = {Real{} + scale_ / 2, Real{}};
    }
    Index up = 0;
    for (auto& phase : phases) {
      visit(phase, powers, up, up == 0 ? 0 : length_ - up);
      for (Index side = 0; side < 2; ++side) powers[side] = powers[side] * anchors[side];
      if (++up == length_) up = 0;
    }
  }

  // Gives each point's index, and that of its double among the nodes.
  template <class Visit>
  GEOPURSUIT_VECTORIZED void for_each_point(const Visit& visit) const {
    const Index* origins = rings_.origins.data();
    const int* roots = rings_.roots.data();
    for (Index lane = 0; lane < std::ssize(pairs_); ++lane) {
      if (!pairs_[lane].fourier) continue;
      for (Index side = 0; side < 2; ++side) {
        const Ring ring = pairs_[lane].sides[side];
        for (Index place = ring.first; place < ring.end; ++place) {
          visit(origins[place], width * (Index{2} * roots[place] + side) + lane);
        }
      }
    }
  }

  const Rings& rings_;
  std::span<const RingPair> pairs_;
  Index lane_;
  Index length_;
  double scale_;
  Fourier::Workspace<Real> work_;
};

}  // namespace geopursuit
