// Spherical harmonic synthesis and its adjoint: between a spectrum and, at fixed points x,
//
//   sum f_nm |x|^n Y_nm(x / |x|).
//
// That one sum serves everywhere: at the centres of kernels it gives their products with the
// spectrum, and at the Kelvin images p / |p|^2 of satellites their potential, times |p|.
#pragma once

#include <memory>

#include "sphere/spectrum.hpp"
#include "support/compute.hpp"

namespace geopursuit {

using Points = Eigen::Matrix3Xd;

inline constexpr int highest_transform_degree = 2700;

class Transform {
 public:
  Transform() = default;
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;
  virtual ~Transform() = default;

  // Degrees above the transform's own are ignored.
  [[nodiscard]] virtual Vector synthesize(const Spectrum& spectrum) const = 0;
  // The exact transpose of synthesize.
  [[nodiscard]] virtual Spectrum adjoint(const Vector& values) const = 0;
  // Of either direction, in processor cycles, roughly.
  [[nodiscard]] virtual double cost() const = 0;
};

enum class Accuracy {
  fast,   // About 1e-7 of the largest value.
  exact,  // About 1e-13.
};

// The cheaper of the ring and the gridded transform for these points.
std::unique_ptr<Transform> make_transform(const Compute& compute, const Points& points, int degree,
                                          Accuracy accuracy);
// About the cost() of an exact one, without making it. Its rings keep all their degrees.
double cost_of_exact_transform(const Points& points, int degree);

}  // namespace geopursuit
