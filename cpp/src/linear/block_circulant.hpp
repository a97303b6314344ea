// A preconditioner for K + 1, with K = T C T', on a regular grid in longitude.
//
// Under an isotropic C, the covariances between two parallels depend only on the difference in
// longitude. So K is block circulant, and a Fourier transform along the parallels leaves one small
// matrix for each order.
#pragma once

#include <optional>

#include "problem/whitened_operator.hpp"

namespace geopursuit {

// Rows that fill whole parallels at the same longitudes, with independent noise of about one size
// along each. Nodes may repeat.
struct RegularGrid {
  Index parallels;
  Index meridians;
  std::vector<Index> nodes;  // Of each row: its parallel + parallels * its meridian.

  // Nothing for any other rows, or if the matrices would take more than so many bytes.
  static std::optional<RegularGrid> of(const WhitenedOperator& forward, double bytes);
};

class BlockCirculant {
 public:
  // `variances` holds C's entry for each degree. The grid must outlast this.
  BlockCirculant(const RegularGrid& grid, const WhitenedOperator& forward, Vector variances);

  // (K + 1)^-1 values. That is exact if the rows of each parallel have one weight.
  [[nodiscard]] Matrix precondition(const Matrix& values) const;

 private:
  Compute compute_;
  const RegularGrid& grid_;
  Vector row_weights_;
  Vector node_variances_;      // Of the noise in the mean of a node's rows.
  Matrix waves_;               // Orthonormal. Column k has the order (k + 1) / 2.
  std::vector<Matrix> roots_;  // Of each order's inverse.
};

}  // namespace geopursuit
