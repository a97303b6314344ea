// A known field, and its products with kernels and harmonics in closed form.
//
// The norm weighs degree n by 1 + w q^(2 n): the sphere itself, and one further up. In each term,
// two kernels at x and y have the product (1 - s) / (4 pi (1 - 2 u + s)^1.5), with u = q^2 x.y and
// s = q^4 |x|^2 |y|^2.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "sphere/spectrum.hpp"
#include "sphere/transform.hpp"

namespace geopursuit {

struct TwoSphereNorm {
  double upper_weight = 0;  // w
  double ratio = 1;         // q

  [[nodiscard]] double weight(int degree) const {
    return 1 + upper_weight * std::pow(ratio, 2 * degree);
  }
};

// The kernels come first in every vector and matrix. They are not normalised.
struct Support {
  Points kernels = Points(3, 0);
  std::vector<Index> harmonics{};  // Their positions in a spectrum.

  [[nodiscard]] Index size() const { return kernels.cols() + std::ssize(harmonics); }
  // The places must rise.
  [[nodiscard]] Support subset(const std::vector<Index>& places) const;
  [[nodiscard]] Support joined(const Support& other) const;
  [[nodiscard]] Spectrum spectrum(const Compute& compute, const Vector& weights, int degree) const;
};

class Target {
 public:
  Target(Compute compute, Spectrum spectrum, TwoSphereNorm norm);

  [[nodiscard]] const Compute& compute() const { return compute_; }
  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  [[nodiscard]] const TwoSphereNorm& norm() const { return norm_; }
  [[nodiscard]] double squared_norm() const { return spectrum_.dot(weighted_); }

  // Of the atoms with the field, and with one another.
  [[nodiscard]] Vector products(const Support& support) const;
  [[nodiscard]] Matrix gram(const Support& rows, const Support& columns) const;

  // The same of each kernel's derivatives along the three axes, one after the other.
  [[nodiscard]] Vector slope_products(const Support& support) const;
  // The lower triangle for the atoms and then those derivatives.
  [[nodiscard]] Matrix gram_with_slopes(const Support& support) const;

 private:
  [[nodiscard]] Vector at_kernels(const Points& kernels, std::span<const Spectrum> spectra) const;
  // Each harmonic's product with a kernel, and with its derivatives.
  [[nodiscard]] Eigen::Matrix4Xd harmonic_jets(const Vector3& kernel,
                                               const std::vector<Index>& harmonics) const;

  Compute compute_;
  Spectrum spectrum_;
  TwoSphereNorm norm_;
  Vector degree_weights_;
  Spectrum weighted_;
  std::array<Spectrum, 3> gradient_;
};

}  // namespace geopursuit
