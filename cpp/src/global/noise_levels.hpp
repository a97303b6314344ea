// Learns the level of the noise in each set, and in each patch or arc as far as they differ.
#pragma once

#include "problem/misfit.hpp"

namespace geopursuit {

// For each stored row, under the present levels.
struct RowEvidence {
  Vector found;      // The squared residual.
  Vector simulated;  // The same of simulated data.
  Vector leverage;   // The squared error of their fit.
};

class NoiseLevels {
 public:
  // Whitened noise is known to be near 1, and its neighbours are those in time.
  enum class Rows { as_given, whitened_along_tracks };

  NoiseLevels(const Misfit& misfit, Rows rows);

  // One over the standard deviation of each stored row.
  [[nodiscard]] Vector weights() const;
  // Over its observations.
  [[nodiscard]] double mean_variance(Index set) const;

  // Returns the factor by which the levels have grown together. Patches only share theirs out.
  double update(const RowEvidence& evidence, bool by_patch);

 private:
  struct Level {
    RowGroup group;
    double count;
    double variance;
  };

  void add(RowGroup group);

  Vector counts_;
  std::vector<std::vector<Level>> sets_;
  std::vector<double> least_variances_;
};

}  // namespace geopursuit
