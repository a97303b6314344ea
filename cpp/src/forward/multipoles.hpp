// Series for the potential of far probes, and how they move from one centre to another.
//
// With R_nm = r^n P_nm e^(i m phi) / (n + m)! and I_nm = (n - m)! P_nm e^(i m phi) / r^(n + 1),
//
//   1 / |x - y| = sum conj(R_nm(y)) I_nm(x),      R_nm(x + y) = sum R_kl(x) R_(n-k)(m-l)(y),
//   I_nm(x - y) = sum conj(R_kl(y)) I_(n+k)(m+l)(x)                               (Dehnen 2014).
//
// Moments sum R over a group of probes. A local series holds the factors of conj(R) about a centre.
// Both keep the orders from 0, since X_n(-m) = (-1)^m conj(X_nm).
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "forward/probes.hpp"

namespace geopursuit {

class Multipoles {
 public:
  using Series = std::complex<double>*;
  using ConstSeries = const std::complex<double>*;
  using ProbeRange = Eigen::Ref<const Probes>;

  struct FarGroup {
    ConstSeries moments;
    Vector3 offset;  // From its centre to that of the local series.
  };

  static constexpr int highest_degree = 24;

  Multipoles(Compute compute, int degree);

  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] Index size() const { return (degree_ + 1) * (degree_ + 2) / 2; }

  // In this order, the translations P2M, M2M, M2L, L2L and L2P of the fast multipole method.
  // Each adds to its last argument. An offset leads from a parent's centre to its child's.
  void gather(const ProbeRange& probes, const double* strengths, const Vector3& centre,
              Series moments) const;
  void shift_moments(ConstSeries moments, const Vector3& offset, Series parent) const;
  // It keeps the terms whose two degrees sum to at most the series', which treats both sides alike.
  void moments_to_local(std::span<const FarGroup> groups, Series local) const;
  void shift_local(ConstSeries parent, const Vector3& offset, Series local) const;
  void evaluate(ConstSeries local, const ProbeRange& probes, const Vector3& centre,
                double* values) const;

 private:
  Compute compute_;
  int degree_;
  std::vector<double> divisors_;  // Of the recurrence of R.
};

}  // namespace geopursuit
