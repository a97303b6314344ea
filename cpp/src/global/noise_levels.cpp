#include "global/noise_levels.hpp"

#include <algorithm>

#include "global/tuning.hpp"
#include "problem/cells.hpp"

namespace geopursuit {

NoiseLevels::NoiseLevels(const Misfit& misfit, Rows rows)
    : counts_(misfit.counts()), sets_(misfit.forward().plain().sets().size()) {
  const Operator& plain = misfit.forward().plain();
  for (const RowGroup& cell : misfit.cells()) add(cell);
  for (Index set = 0; set < std::ssize(sets_); ++set) {
    const RowSet& own = plain.sets()[set];
    const Index first = plain.first_row(set);
    const bool is_condensed = !sets_[set].empty();
    std::vector<RowList> patches;
    if (rows == Rows::whitened_along_tracks) {
      patches.resize((own.size() + block_capacity - 1) / block_capacity);
      for (Index row = 0; row < own.size(); ++row) patches[row / block_capacity].push_back(row);
    } else if (!is_condensed) {
      patches = compact_cells(plain.compute(), own.ends.front(), all_rows(own.size()),
                              tuning::rows_per_noise_patch);
    }
    for (RowList& patch : patches) {
      for (Index& row : patch) row += first;
      add({set, std::move(patch)});
    }
    const double mean_square = misfit.data().segment(first, own.size()).squaredNorm() /
                               counts_.segment(first, own.size()).sum();
    least_variances_.push_back(square(tuning::least_noise_share) *
                               (mean_square > 0 ? mean_square : 1));
    const double variance =
        rows == Rows::as_given ? square(tuning::first_noise_share) * mean_square : 1;
    for (Level& level : sets_[set]) level.variance = std::max(variance, least_variances_.back());
  }
}

void NoiseLevels::add(RowGroup group) {
  const double count = counts_(group.rows).sum();
  sets_[group.set].push_back({std::move(group), count, 1});
}

Vector NoiseLevels::weights() const {
  Vector weights = Vector::Ones(counts_.size());
  for (const std::vector<Level>& levels : sets_) {
    for (const Level& level : levels)
      weights(level.group.rows).setConstant(1 / std::sqrt(level.variance));
  }
  return weights;
}

double NoiseLevels::mean_variance(Index set) const {
  double total = 0;
  double count = 0;
  for (const Level& level : sets_[set]) {
    total += level.count * level.variance;
    count += level.count;
  }
  return total / count;
}

double NoiseLevels::update(const RowEvidence& evidence, bool by_patch) {
  double found = 0;
  double expected = 0;
  for (std::size_t set = 0; set < sets_.size(); ++set) {
    std::vector<Level>& levels = sets_[set];
    Eigen::ArrayXd squares(levels.size());
    Eigen::ArrayXd spare(levels.size());  // The observations that the fit has not used up.
    for (Index index = 0; index < squares.size(); ++index) {
      const auto& [group, count, variance] = levels[index];
      squares[index] = variance * evidence.found(group.rows).sum();
      // Both estimate it. Each is the steadier where it is the smaller.
      const double used = std::min(evidence.leverage(group.rows).sum() / count, 1.0);
      spare[index] =
          std::lerp(count * (1 - used), evidence.simulated(group.rows).sum(), used) + tiny;
    }
    const double overall = std::max(squares.sum() / spare.sum(), least_variances_[set]);
    // What the patches' levels scatter beyond chance says how far each is trusted.
    const Eigen::ArrayXd logarithms = ((squares + overall) / (spare + 1)).log();
    const double chance = (2 / (spare + 1)).mean();
    const double scatter = (logarithms - logarithms.mean()).square().mean() -
                           chance * (1 + tuning::scatter_margin / std::sqrt(levels.size()));
    const double pull = std::max(2 / std::max(scatter, tiny), tuning::least_noise_pull);
    // The median of levels with that mean and that scatter.
    const double usual = by_patch ? overall * std::exp(-std::max(scatter, 0.0) / 2) : overall;
    for (Index index = 0; index < squares.size(); ++index) {
      const double own = by_patch ? spare[index] / (spare[index] + pull) : 0;
      const double variance =
          std::max(std::lerp(usual, squares[index] / spare[index], own), least_variances_[set]);
      found +=
          std::max(squares[index], spare[index] * least_variances_[set]) / levels[index].variance;
      expected += spare[index];
      levels[index].variance = variance;
    }
  }
  return by_patch ? 1 : found / expected;
}

}  // namespace geopursuit
