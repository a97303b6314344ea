// Nuisance parameters beta in y = A f + X beta + e, such as offsets and drifts, and their
// elimination. They have no prior. Under a weight matrix M, generalised least squares gives
//
//   beta = (X' M X)^-1 X' M y,    and leaves y - X beta.
//
// Put in place of M, the reduced weight M - M X (X' M X)^-1 X' M turns kriging into universal
// kriging (Rasmussen and Williams 2006, section 2.7), and a likelihood into the restricted one.
#pragma once

#include <vector>

#include "estimation/conjugate_gradients.hpp"

namespace geopursuit {

// X. Each group of rows, such as an arc of an orbit, has parameters of its own.
struct Nuisance {
  Matrix design{};              // A row for each, and a column for each parameter of a group.
  std::vector<Index> groups{};  // Of each row, from 0.

  [[nodiscard]] bool empty() const { return design.cols() == 0; }
  [[nodiscard]] Index group_count() const;
  [[nodiscard]] Nuisance subset(const std::vector<Index>& rows) const;
  // X itself, with the columns of one group after another.
  [[nodiscard]] Matrix dense() const;

  // All rows as one group.
  static Nuisance of(Matrix design);
  // Of several sets with these numbers of rows, one below the other.
  static Nuisance stacked(const std::vector<std::pair<const Nuisance*, Index>>& sets);
};

class Elimination {
 public:
  // M must not couple two groups.
  Elimination(Nuisance nuisance, const LinearMap& weight);

  [[nodiscard]] bool empty() const { return nuisance_.empty(); }
  // With a column for each group. One that the rows do not determine is as small as can be.
  [[nodiscard]] Matrix parameters(const Vector& values) const;
  // Of a group's parameters, if M is the inverse of the values' covariance.
  [[nodiscard]] const Matrix& covariance(Index group = 0) const { return inverses_[group]; }
  [[nodiscard]] Vector remainder(Vector values) const;

 private:
  Nuisance nuisance_;
  Matrix weighted_;                            // M X.
  std::vector<Matrix> inverses_;               // Of X' M X, for each group.
  std::vector<std::pair<Index, Index>> runs_;  // Of rows of one group: the first, and the count.
};

// Turns a dense weight matrix into the reduced one.
void eliminate(Matrix& weight, const Matrix& design);

}  // namespace geopursuit
