#include "problem/joined_orbit.hpp"

#include "problem/condensation.hpp"
#include "problem/gross_errors.hpp"
#include "problem/setup.hpp"
#include "problem/tracks.hpp"
#include "problem/tuning.hpp"
#include "support/decompositions.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

// A cell's misfit |d - W f|^2 is that of the values W^-1 d at its skeleton, with the covariance
// (W' W)^-1.
void keep_skeletons(ObservationSet& set, const std::vector<CondensedCell>& cells, double unit) {
  double leftover = 0;
  double redundancy = tiny;
  RowList rows;
  for (const auto& [decomposition, members] : cells) {
    leftover += decomposition.leftover;
    redundancy += static_cast<double>(members.size() - decomposition.rows.size());
    rows.insert(rows.end(), decomposition.rows.begin(), decomposition.rows.end());
  }
  const double variance = set.sigma.size() > 0 ? 1 : square(unit) * leftover / redundancy;
  set.measured_noise = noise_of_set(set, variance);
  set.keep(rows);
  set.places.clear();
  set.sigma.resize(set.size());
  Index first = 0;
  for (const auto& [decomposition, members] : cells) {
    const Index size = decomposition.data.size();
    if (size == 0) continue;
    const Matrix root = solve_square(decomposition.whitening, Matrix::Identity(size, size));
    Matrix covariances = variance * product_of(root, root, Transpose::right);
    const Vector values = product_of(root, decomposition.data);
    for (Index row = 0; row < size; ++row) {
      set.values[first + row] = unit * values[row];
      set.sigma[first + row] = std::sqrt(std::exchange(covariances(row, row), 0));
    }
    set.noise_blocks.push_back({std::exchange(first, first + size), std::move(covariances)});
  }
}

// Returns whether it did. What the cells leave of the rows shows spikes, and coloured noise.
bool condense_orbit(const Compute& compute, ObservationSet& set, const Body& body) {
  if (set.size() < tuning::many_rows) return false;
  for (int round = 0;; ++round) {
    const Problem problem = set_up_problem(compute, std::span(&set, 1), body);
    const Misfit& misfit = problem.misfit();
    const std::vector<CondensedCell> cells = condensed_cells(misfit, 0);
    if (cells.empty()) return false;
    Vector residual(set.size());
    for (const auto& [decomposition, members] : cells) residual(members) = decomposition.residual;
    const double unit = problem.units().datum();
    const Vector errors = find_gross_errors(misfit, residual, misfit.forward(), 1);
    if (!errors.isZero(0)) {
      // Beyond that, the survey's own snooping must see all rows.
      if (round == tuning::most_snooping_rounds) return false;
      set.leave_out(unit * errors);
      continue;
    }
    std::vector<std::string> repeated_warnings;
    if (Tracks(std::span(&set, 1), misfit, repeated_warnings).whitened(residual)) return false;
    keep_skeletons(set, cells, unit);
    return true;
  }
}

}  // namespace

void join_orbit(const Compute& compute, ObservationSet& set, Index index, const Body& body,
                std::vector<std::string>& warnings) {
  const std::optional<double> step = usual_step(set.stations.time, index, warnings);
  if (condense_orbit(compute, set, body) || !step) return;
  for (const double steps : tuning::correlation_steps)
    set.correlated_noise.push_back({index, CorrelatedNoise::Kind::wander, steps * *step});
}

}  // namespace geopursuit
