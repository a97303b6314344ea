// Rows in the order of their times, and noise that is correlated along them.
#pragma once

#include <optional>
#include <string>

#include "geopursuit/observations.hpp"
#include "problem/autoregression.hpp"
#include "problem/misfit.hpp"

namespace geopursuit {

class Tracks {
 public:
  // `misfit` holds the rows of the data as they were given, with independent noise.
  Tracks(std::span<const Observations> data, const Misfit& misfit,
         std::vector<std::string>& warnings);

  // The misfit with an autoregression for each arc, learnt from what the field leaves of the data.
  // Nothing, if that is white.
  [[nodiscard]] std::optional<Misfit> whitened_around(const Spectrum& field) const;

 private:
  // Some hours to a day of one set, with a noise model of its own. A set without times is one arc.
  struct Arc {
    std::vector<Stretch> stretches;
    bool has_times;
  };

  void add_arcs(const Vector& times, Index first, double step);

  std::optional<WhitenedOperator> forward_;  // Each row is over its sigma.
  Vector values_;
  std::vector<Arc> arcs_;
};

}  // namespace geopursuit
