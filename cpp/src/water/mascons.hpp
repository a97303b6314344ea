// Mass concentrations: Gaussians g on a lattice over the Earth, cut at the borders of regions. For
// the weights w, the height of water at a place x is
//
//   sum_j w(j, the region of x) g(x - x_j).
//
// A Gaussian that is cut has no spectrum in closed form. So ordinary kriging replaces it by whole
// ones at the nodes around, which have its mass and nearly its field up to the data's degree.
#pragma once

#include <Eigen/SparseCore>
#include <array>
#include <span>

#include "sphere/point_tree.hpp"
#include "water/file_constants.hpp"
#include "water/regions.hpp"

namespace geopursuit {

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using SparseEntries = std::vector<Eigen::Triplet<double, Index>>;
SparseRows sparse_rows(Index rows, Index columns, const SparseEntries& entries);

// Directions are those of geodetic latitudes, and areas are on the unit sphere.
class Mascons {
 public:
  // For data of this degree.
  Mascons(const Compute& compute, int degree, Regions regions);

  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] const Regions& regions() const { return regions_; }
  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] const Points& nodes() const { return nodes_; }
  [[nodiscard]] double node_area() const;

  [[nodiscard]] Index count() const { return shares_.size(); }
  [[nodiscard]] int region_of(Index mascon) const { return labels_[mascon]; }
  // 1 for those at sea, and 0 for the others.
  [[nodiscard]] Vector at_sea() const;
  // Of its Gaussian's mass.
  [[nodiscard]] const Vector& shares() const { return shares_; }
  [[nodiscard]] const Points& centres() const { return centres_; }

  // From weights to those of whole Gaussians at the nodes, and the transpose.
  [[nodiscard]] Vector to_nodes(const Vector& weights) const;
  [[nodiscard]] Vector from_nodes(const Vector& values) const;
  // From weights to heights at these places, in degrees.
  [[nodiscard]] SparseRows at(std::span<const double> longitude,
                              std::span<const double> latitude) const;
  // The same at each mascon's centre, on its own side of any border.
  [[nodiscard]] SparseRows at_centres() const;
  // Sums over each mascon's neighbours in its region, with Gaussian weights of a width in steps.
  [[nodiscard]] SparseRows smoother(const Compute& compute, double steps) const;

 private:
  // Of a cut Gaussian. Rows of one length take half the time of a sparse matrix's.
  struct Replacement {
    Index mascon;
    std::vector<int> nodes = std::vector<int>(file_constants::kriging_nodes);
    std::vector<double> weights = std::vector<double>(file_constants::kriging_nodes);
  };

  void add_heights(SparseRows& heights, Index row, const Vector3& direction, int region) const;

  int degree_;
  Regions regions_;
  double step_;
  Points nodes_;
  PointTree tree_;
  std::vector<Index> starts_{0};  // Of each node's mascons. Its largest comes first.
  std::vector<int> labels_;
  Vector shares_;
  Points centres_;
  std::vector<std::array<int, 2>> wholes_;  // A mascon and its node.
  std::vector<Replacement> replacements_;
};

}  // namespace geopursuit
