#pragma once

#include <optional>
#include <span>
#include <vector>

#include "geopursuit/harmonics.hpp"

namespace geopursuit {

// Harmonics whose coefficients someone else owns. Copying those of a large model would take as
// long as predicting from them.
struct HarmonicsView {
  HarmonicsView() = default;
  // NOLINTNEXTLINE(misc-explicit-constructor): a view stands in for its owner, as a span does.
  HarmonicsView(const Harmonics& owner)
      : max_degree(owner.max_degree),
        cilm(owner.cilm),
        gm(owner.gm),
        radius(owner.radius),
        normal_shares(owner.normal_shares) {}

  int max_degree = 0;
  std::span<const double> cilm;
  double gm = 0;
  double radius = 0;
  std::optional<std::vector<double>> normal_shares;
};

}  // namespace geopursuit
