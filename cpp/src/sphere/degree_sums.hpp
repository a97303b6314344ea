// The Legendre transform, the half of a harmonic transform that sums over degrees: between a
// spectrum and the lumped coefficients sum_n f_nm |x|^n P_nm of each order m, on circles of equal z
// and |x|. Here they are the factors of Re and Im (x + i y)^m, and are called phases. A circle's
// mirror image across the equator comes free, since even and odd degrees are summed apart.
//
// Keeping (x + i y)^m out of the Legendre functions, and scaling them down, avoids underflow up to
// degree 2700 (Holmes and Featherstone 2002).
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "sphere/recurrence.hpp"
#include "sphere/spectrum.hpp"

namespace geopursuit {

struct Circle {
  double z;
  double squared_norm;
};

class DegreeSums {
 public:
  // Consecutive circles form batches, whose recurrences run side by side.
  static constexpr Index lanes = 8;
  using Lanes = std::array<double, lanes>;

  // For one order, the factors on each circle of a batch: first at z, then at -z.
  struct alignas(64) Phase {
    std::array<Lanes, 2> cosine;
    std::array<Lanes, 2> sine;
  };

  // A circle leaves out the degrees at which |x|^n is below `negligible`.
  DegreeSums(Compute compute, const std::vector<Circle>& circles, int degree, double negligible);

  // The orders above this are negligible on a circle.
  static int last_order(const Circle& circle, int degree, double negligible);
  // Of either direction for one circle, in processor cycles, roughly.
  static double circle_cost(int degree) { return 0.3 * square(degree + 1) + 8.0 * degree + 50; }

  [[nodiscard]] double cost() const;
  [[nodiscard]] int last_order(Index batch) const { return batches_[batch].order; }
  // The powers of x + i y must start from this, in both directions.
  [[nodiscard]] double scale() const { return 1 / headroom_; }

  // Hands each batch's phases, from order 0 on, to a task.
  void synthesize(const Spectrum& spectrum,
                  const std::function<void(Index batch, std::span<const Phase>)>& use) const;
  // The transpose. A task must write every entry of its phases.
  [[nodiscard]] Spectrum adjoint(
      const std::function<void(Index batch, std::span<Phase>)>& fill) const;

 private:
  struct Batch {
    Lanes z{};
    Lanes squared_z{};
    Lanes squared_norm{};
    int degree = 0;
    int order = 0;
  };
  // Batches whose phases are in memory together.
  struct Pass {
    std::span<const Batch> batches;
    Index first;
    Index degree;
    Index orders;
    Phase* phases;

    [[nodiscard]] std::span<Phase> phases_of(Index index) const {
      return {phases + index * orders,
              phases + index * orders + std::min<Index>(batches[index].order + 1, orders)};
    }
  };

  void for_each_pass(int degree, const std::function<void(const Pass&)>& task) const;
  void sum_orders(const Pass& pass, const Spectrum& spectrum, Index lowest, Index count) const;
  void spread_orders(const Pass& pass, Index lowest, Index count, Spectrum& spectrum) const;
  void sum_degrees(const Batch& batch, Index order, Index degree, const double* steps,
                   const double* cosines, const double* sines, Phase& phase) const;
  void spread_degrees(const Batch& batch, Index order, const double* steps, const Phase& phase,
                      double* sums) const;

  Compute compute_;
  int degree_;
  double headroom_;
  std::shared_ptr<const Recurrence> recurrence_;
  std::vector<Batch> batches_;
};

}  // namespace geopursuit
