// Slepian functions of a cap. About the north pole each has a single order m, and its coefficients
// are an eigenvector of the tridiagonal matrix that commutes with the concentration problem
// (Gruenbaum, Longhi and Perlstadt 1982; Simons, Dahlen and Wieczorek 2006). With c the cosine of
// the cap's radius and L the band limit:
//
//   T_l,l = -l (l + 1) c,    T_l,l+1 = (l (l + 2) - L (L + 2)) / a_l+1,m
//
// Its eigenvalues are simple and rise as the concentration falls.
#pragma once

#include <vector>

#include "geopursuit/atoms.hpp"
#include "sphere/rotation.hpp"

namespace geopursuit {

// One function of a cap. Unlike an atom's index, it stays the same as the cap grows.
struct CapMode {
  int order;
  int rank;  // By concentration, among those of this order.

  bool operator==(const CapMode&) const = default;
};

// The continuous parameters: the cap's cosine, then longitude, colatitude and spin in radians.
using CapPose = Eigen::Vector4d;

CapPose pose_of(const Slepian& slepian);
inline Orientation orientation_of(const CapPose& pose) { return {pose[1], pose[2], pose[3]}; }

class SlepianBasis {
 public:
  explicit SlepianBasis(int band_limit) : band_limit_(band_limit), rotator_(band_limit) {}

  [[nodiscard]] const Rotator& rotator() const { return rotator_; }

  // Columns: the spectrum, then its derivative in each parameter of the pose.
  [[nodiscard]] Matrix with_gradient(const CapMode& mode, const CapPose& pose) const;

  // The spectra of all modes of a cap about the north pole. Column k is mode_at(k).
  [[nodiscard]] Matrix polar_spectra(double cap_cosine) const;
  static CapMode mode_at(Index column);
  static Index column_of(const CapMode& mode);

  [[nodiscard]] Spectrum spectrum(const Slepian& slepian) const;
  // The atom of a mode in any pose, whose angles may lie outside their usual ranges.
  [[nodiscard]] Slepian atom(const CapMode& mode, const CapPose& pose) const;

 private:
  [[nodiscard]] std::vector<CapMode> by_concentration(double cap_cosine) const;

  int band_limit_;
  Rotator rotator_;
};

}  // namespace geopursuit
