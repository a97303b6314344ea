// What many sources give at many rows, at a cost of their sum and not their product: the fast
// multipole method, on a tree for each side. Its two directions are transposes to rounding.
#pragma once

#include <span>
#include <vector>

#include "forward/multipoles.hpp"
#include "sphere/point_tree.hpp"

namespace geopursuit {

class FastSum {
 public:
  // The degrees of its series. They leave about 1e-5 and 1e-9 of the values.
  enum class Precision { fitting = 12, prediction = 24 };

  // There must be a row and a source. The series between the smallest groups may leave `slack`
  // times as much.
  FastSum(const Compute& compute, std::span<const RowSet> sets, const Points& sources,
          Precision precision, double slack = 1);

  [[nodiscard]] Vector apply(const Vector& weights) const;
  [[nodiscard]] Vector adjoint(const Vector& values) const;

 private:
  struct Side {
    Side(const Probes& unordered, Index leaf_size);

    PointTree tree;
    Probes probes;                   // In the tree's order.
    std::vector<Index> generations;  // The first node of each, and the end.
    // For each node, those of the other side that reach it by a series, and pair by pair.
    std::vector<std::vector<int>> far;
    std::vector<std::vector<int>> near;
  };

  [[nodiscard]] double opening_for(const PointTree::Node& rows,
                                   const PointTree::Node& sources) const;
  void pair_up(int row_node, int source_node);
  [[nodiscard]] Eigen::MatrixXcd moments_of(const Side& side, const Vector& strengths) const;
  [[nodiscard]] Vector transfer(const Side& from, const Side& to, const Vector& strengths) const;

  Compute compute_;
  Multipoles multipoles_;
  Index pairs_per_series_;  // Direct pairs that cost as much as one conversion.
  double slack_;
  Index leaf_rows_;
  Index rows_ = 0;
  std::vector<Index> row_of_probe_;
  Side of_rows_;
  Side of_sources_;
};

}  // namespace geopursuit
