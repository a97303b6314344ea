// Variance component estimation for the noise of data from orbit:
//
//   variance = sum of squared residuals / redundancy,
//
// where the redundancy is a Monte Carlo trace (Hutchinson 1990). Each set is a component. So are
// groups of its rows, as far as they differ by more than chance: patches of the sphere, stretches
// of a track, or rows with a signal of like size. Those are shrunk towards their set's variance.
#pragma once

#include <optional>

#include "problem/cells.hpp"
#include "problem/misfit.hpp"

namespace geopursuit {

// For each stored row, under the present levels.
struct RowSquares {
  Vector found;      // The squared residual.
  Vector simulated;  // The same of simulated data.
  Vector leverage;   // The squared error of their fit. Both are empty if that is negligible.
  Vector fitted;
};

class NoiseVariances {
 public:
  // Whitened noise is known to be near 1. Its rows are condensed, or in the order of their times.
  enum class Rows { as_given, whitened };

  NoiseVariances(const Misfit& misfit, Rows rows);

  // One over the standard deviation of each stored row.
  [[nodiscard]] Vector weights() const { return variances_.cwiseSqrt().cwiseInverse(); }
  // Over its observations.
  [[nodiscard]] double mean_variance(Index set) const;

  // Returns the factor by which the levels have grown together. Groups only share theirs out.
  double update(const RowSquares& statistics, bool by_group);

 private:
  struct Set {
    Index first;
    Index size;
    std::vector<RowList> groups;
    bool may_regroup;
    double least_variance;
  };

  // What each group of a set says.
  struct Tally {
    Eigen::ArrayXd squares;
    Eigen::ArrayXd redundancy;  // The observations less the sum of their leverages.

    [[nodiscard]] double variance() const { return squares.sum() / redundancy.sum(); }
    // Of the logarithms of the groups' variances, beyond chance.
    [[nodiscard]] double scatter() const;
  };

  [[nodiscard]] Tally tally(const std::vector<RowList>& groups, const RowSquares& statistics) const;
  void regroup(Set& set, const RowSquares& statistics) const;

  Vector counts_;
  Vector variances_;
  std::vector<Set> sets_;
};

// The rows over levels that are learnt from what a fit of far fewer parameters leaves. Nothing, if
// they hardly differ. Rows must get these before they are condensed.
std::optional<Misfit> evened_out(const Misfit& misfit, const Vector& residual);

}  // namespace geopursuit
