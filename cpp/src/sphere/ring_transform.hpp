// The transform by direct summation. Points of equal z and |x| form a ring and share the sum over
// degrees; a point with no neighbour is a ring of one. The sum over orders is a polynomial in
// x + i y, evaluated by Horner's rule, so rings may have any length and spacing.
//
// Keeping (x + i y)^m out of the Legendre functions, and scaling them down, avoids underflow up to
// degree 2700 (Holmes and Featherstone 2002).
#pragma once

#include <array>
#include <vector>

#include "sphere/transform.hpp"

namespace geopursuit {

class RingTransform final : public Transform {
 public:
  // A ring leaves out the degrees at which |x|^n is below `negligible`.
  RingTransform(Compute compute, const Points& points, int degree, double negligible = 1e-200);

  [[nodiscard]] Vector synthesize(const Spectrum& spectrum) const override;
  [[nodiscard]] Spectrum adjoint(const Vector& values) const override;
  [[nodiscard]] double cost() const override {
    return static_cast<double>(lanes * batches_.size()) * ring_cost(degree_) +
           static_cast<double>(origin_.size()) * point_cost(degree_);
  }

  static double ring_cost(int degree) { return 0.35 * square(degree + 1) + 10.0 * degree + 100; }
  static double point_cost(int degree) { return 0.6 * degree + 5; }

 private:
  static constexpr int lanes = 8;
  using Lanes = std::array<double, lanes>;

  // Rings whose recurrences run side by side.
  struct Batch {
    Lanes z{};
    Lanes squared_norm{};
    std::array<Index, lanes + 1> starts{};  // Of each ring's points; unused lanes are empty.
    int degree = 0;
    int order = 0;
    bool single_points = true;
  };
  // For one order, the factors of cos and sin on each ring of a batch.
  struct Phase {
    Lanes cosine{};
    Lanes sine{};
  };
  struct Pair {
    double cosine = 0;
    double sine = 0;
  };

  void tabulate_recurrence();
  void form_batches(const Points& points, double negligible);
  // Tables run order by order. This is where degree 0 of an order would stand.
  [[nodiscard]] Index row_of(int order) const {
    return Index{order} * degree_ - Index{order} * (order - 1) / 2;
  }

  void sum_degrees(const Batch& batch, int order, int degree, const Pair* pairs,
                   Phase& phase) const;
  void sum_orders(const Batch& batch, const std::vector<Phase>& phases, Vector& values) const;
  void gather_single_points(const Batch& batch, const Vector& values, Phase* phases,
                            Index stride) const;
  void gather_phases(const Batch& batch, const Vector& values, Phase* phases, Index stride) const;
  void spread_degrees(const Batch& batch, int order, const Phase& phase, double* sums) const;

  Compute compute_;
  int degree_;
  double headroom_;
  // Q_n+1 = step_n z Q_n - |x|^2 Q_n-1, and R_nm = norm_n Q_n (x + i y)^m.
  std::vector<double> steps_;
  std::vector<double> norms_;
  std::vector<Batch> batches_;
  // The points, ring by ring.
  std::vector<double> x_;
  std::vector<double> y_;
  std::vector<Index> origin_;
};

}  // namespace geopursuit
