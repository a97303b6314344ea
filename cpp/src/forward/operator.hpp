// The operator T from fields on the reference sphere to weighted data, by closed forms. It works on
// blocks of rows that fit the cache, and never stores a matrix.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "atoms/field.hpp"
#include "atoms/zonal.hpp"
#include "forward/rows.hpp"
#include "support/blocks.hpp"

namespace geopursuit {

class Operator {
 public:
  struct Block {
    Index set;
    Index first;  // Within the set.
    Index row;    // Within the operator.
    Index count;
  };

  Operator(Compute compute, std::vector<RowSet> sets);

  [[nodiscard]] const Compute& compute() const { return compute_; }
  [[nodiscard]] const std::vector<RowSet>& sets() const { return sets_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] Index rows() const { return rows_; }

  // A sample of about `count` rows whose Gram matrices estimate this operator's.
  [[nodiscard]] Operator thinned(Index count) const;

  // One block of T field.
  void image(const Block& block, const Field& field, double* values) const;
  // One block of T K or T W, and its derivatives as the centre moves along the axes of `frame`.
  void image_jets(const Block& block, const Zonal& zonal, const Eigen::Matrix3d& frame,
                  std::array<BlockValues, 4>& columns) const;

  [[nodiscard]] Vector apply(const Field& field) const;

  // <values, T K(x)> and its gradient, in one column for each position x.
  [[nodiscard]] Eigen::Matrix4Xd correlate(const Vector& values, const Points& positions) const;

  // |T f|^2 for each field.
  [[nodiscard]] Vector squared_norms(std::span<const Field> fields) const;

  // The lower triangle of <T f_i, T f_j>.
  [[nodiscard]] Matrix gram(std::span<const Field> fields) const;

 private:
  template <class Loop>
  void for_each_end(const Block& block, const Loop& loop) const;
  [[nodiscard]] Vector harmonic_norms(const std::vector<Term>& terms) const;

  Compute compute_;
  std::vector<RowSet> sets_;
  std::vector<Block> blocks_;
  Index rows_ = 0;
};

}  // namespace geopursuit
