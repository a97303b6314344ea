// The spline of Schneider and Michel (2022), which keeps LROFMP away from the atoms of its basis,
// where the gain is 0 / 0. Around each such atom of the same family, the gain is multiplied by 0 up
// to the squared distance 5e-4 in the parameters, and then by a quintic smoothstep that reaches 1
// at twice that. On the Earth the first is 140 km, so under a dense survey it shrinks to a part of
// the stations' spacing.
#pragma once

#include <vector>

#include "atoms/slepian.hpp"
#include "greedy/approximation.hpp"
#include "search/tuning.hpp"

namespace geopursuit {

template <int Size>
class Avoidance {
 public:
  using Parameters = Eigen::Matrix<double, Size, 1>;

  Avoidance(const Approximation& approximation, Family family) {
    if (const Sensitivity& data = approximation.problem().sensitivity();
        Size == 3 && data.is_fine_survey()) {
      neighbourhood_ = square(tuning::avoided_spacings * data.spacing());
    }
    for (const Index place : approximation.basis().places()) {
      const Atom& atom = approximation.expansion().atoms[place];
      if (family_of(atom) != family) continue;
      if constexpr (Size == 4) {
        earlier_.push_back(pose_of(std::get<Slepian>(atom)));
      } else if (const auto zonal = Zonal::of(atom)) {
        earlier_.push_back(zonal->centre());
      }
    }
  }

  // Applies the spline to a gain and its gradient in the parameters.
  [[nodiscard]] Eigen::Matrix<double, Size + 1, 1> apply(Eigen::Matrix<double, Size + 1, 1> gain,
                                                         const Parameters& parameters) const {
    for (const Parameters& other : earlier_) {
      const Parameters offset = parameters - other;
      const double t = std::max(0.0, offset.squaredNorm() / neighbourhood_ - 1);
      if (t >= 1) continue;
      const Parameters slope = 30 * square(t * (1 - t)) * 2 / neighbourhood_ * offset;
      const double value = gain[0];
      gain *= t * t * t * (10 + t * (6 * t - 15));
      gain.template tail<Size>() += value * slope;
    }
    return gain;
  }

  [[nodiscard]] double apply(double gain, const Parameters& parameters) const {
    return apply(gain * Eigen::Matrix<double, Size + 1, 1>::Unit(0), parameters)[0];
  }

 private:
  double neighbourhood_ = 5e-4;
  std::vector<Parameters> earlier_;
};

}  // namespace geopursuit
