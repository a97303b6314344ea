// A harmonic field that is nearly constant at the stations, for data whose mean is far from zero.
// The layers have a mean of 0, and would fall back to it at the edges and in gaps.
#pragma once

#include "atoms/field.hpp"
#include "collocation/layout.hpp"

namespace geopursuit {

struct MeanField {
  Field field{};
  // Its difference from one that fits the stations as well. How far the mean goes on beyond them is
  // not known, and that matters for a geoid.
  Field uncertainty{};
};

// It gives the median of the largest set on the ground, or is empty if the data span no region.
MeanField mean_field(const Compute& compute, const Network& network, const Layout& layout,
                     const Vector& values);

}  // namespace geopursuit
