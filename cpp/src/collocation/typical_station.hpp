// Signal and noise degree by degree, as on a plane.
#pragma once

#include <vector>

#include "collocation/layout.hpp"

namespace geopursuit {

// One set, as if its stations were all like its median one.
struct TypicalStation {
  Functional functional;
  double spacing;
  double height;
  double noise_per_harmonic;  // Of a potential at its height, before the functional's factor.

  // From a potential's power on the ground to that which the set sees.
  [[nodiscard]] double gain(double degree) const {
    return functional.gain(std::floor(degree)) * std::exp(-2 * degree * height);
  }
};

std::vector<TypicalStation> typical_stations(const Network& network, const Layout& layout,
                                             const Layers& layers, const Vector& noise_variances);

}  // namespace geopursuit
