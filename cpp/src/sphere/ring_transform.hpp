// Spherical harmonic synthesis by separation of variables, with the lumped coefficients a_m and b_m
// of each circle of latitude:
//
//   f = sum_m a_m cos(m lon) + b_m sin(m lon).
//
// Points of equal z and |x| share the sum over degrees, with each other and with their mirror
// images. The sum over orders is a polynomial in x + i y. An FFT evaluates it on equally spaced
// points, and Horner's rule on any others.
#pragma once

#include <span>
#include <vector>

#include "sphere/degree_sums.hpp"
#include "sphere/rings.hpp"
#include "sphere/transform.hpp"

namespace geopursuit {

class RingTransform final : public Transform {
 public:
  static constexpr double least_power = 1e-200;

  // A ring leaves out the degrees at which |x|^n is below `negligible`.
  RingTransform(Compute compute, const Points& points, int degree, double negligible = least_power);
  // Each of these rings must have a plan.
  RingTransform(Compute compute, Rings rings, int degree);

  [[nodiscard]] Vector synthesize(const Spectrum& spectrum) const override;
  [[nodiscard]] Spectrum adjoint(const Vector& values) const override;
  [[nodiscard]] double cost() const override;

  // Of a ring without a mirror image.
  static double ring_cost(int degree) { return DegreeSums::circle_cost(degree); }

 private:
  using Phase = DegreeSums::Phase;

  [[nodiscard]] std::span<const RingPair> pairs_of(Index batch) const;
  template <class Task>
  void for_each_fourier(std::span<const RingPair> pairs, const Task& task) const;
  template <class Task>
  void for_each_uneven(std::span<const RingPair> pairs, const Task& task) const;

  void sum_single_points(std::span<const RingPair> pairs, std::span<const Phase> phases,
                         double* values) const;
  void gather_single_points(std::span<const RingPair> pairs, const double* values,
                            std::span<Phase> phases) const;
  void sum_by_horner(const Ring& ring, Index side, Index lane, std::span<const Phase> phases,
                     double* values) const;
  void gather_by_powers(const Ring& ring, Index side, Index lane, const double* values,
                        std::span<Phase> phases) const;

  Compute compute_;
  Rings rings_;
  DegreeSums sums_;
  // For each place, if any ring needs Horner's rule.
  std::vector<double> x_;
  std::vector<double> y_;
};

}  // namespace geopursuit
