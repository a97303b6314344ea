#include "water/mascons.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "sphere/geometry.hpp"
#include "sphere/grids.hpp"
#include "support/decompositions.hpp"

namespace geopursuit {
namespace {

constexpr Index points_in_leaf = 16;
// Of a Gaussian, in its deviations, and the nodes within that.
constexpr double gaussian_reach = 4;
constexpr Index nodes_in_reach = 13;

int rings_for(int degree) {
  return static_cast<int>(std::lround(file_constants::rings_per_degree * degree));
}

// The part of a Gaussian in one region: its sums of (x, y, 1) (x, y, 1)' in the node's tangent
// plane.
struct Part {
  int region;
  Eigen::Matrix3d moments;

  [[nodiscard]] double mass() const { return moments(2, 2); }
  [[nodiscard]] Eigen::Vector2d centre() const { return moments.col(2).head<2>() / mass(); }
  [[nodiscard]] Eigen::Matrix2d covariance() const {
    return moments.topLeftCorner<2, 2>() / mass() - centre() * centre().transpose();
  }
};

// Largest first, with masses that sum to 1. Slivers go to the largest.
std::vector<Part> parts_of(const Regions& regions, const Vector3& node, double width) {
  const double cell = radians(Regions::spacing);
  const double reach = gaussian_reach * width;
  const double colatitude = std::acos(std::clamp(node.z(), -1.0, 1.0));
  const auto cells_in = [](double angle) { return Regions::cells_in(angle / radians(1)); };
  const Index middle = Regions::cells_in(longitude_of(node));
  const Index half = std::sin(colatitude) > std::sin(reach)
                         ? cells_in(std::asin(std::sin(reach) / std::sin(colatitude)))
                         : Regions::columns / 2;
  const Index top = std::max<Index>(cells_in(colatitude - reach), 0);
  const Index bottom = std::min<Index>(cells_in(colatitude + reach), Regions::rows - 1);
  const Eigen::Matrix3d frame = frame_around(node).transpose();
  std::map<int, Eigen::Matrix3d> sums;
  for (Index column = middle - half; column < middle + half; ++column) {
    for (Index row = top; row <= bottom; ++row)
      sums.try_emplace(regions.of_cell(row, column), Eigen::Matrix3d::Zero());
  }
  if (sums.size() == 1) return {{sums.begin()->first, Vector3::UnitZ().asDiagonal()}};
  const Eigen::ArrayXd angles = cell * Eigen::ArrayXd::LinSpaced(bottom - top + 1, top, bottom);
  const Eigen::ArrayXd sines = angles.sin();
  const Eigen::ArrayXd cosines = angles.cos();
  double total = 0;
  for (Index column = middle - half; column < middle + half; ++column) {
    const Vector3 outward = frame * direction_at(Regions::spacing * static_cast<double>(column), 0);
    for (Index row = 0; row < angles.size(); ++row) {
      Vector3 place = sines[row] * outward + cosines[row] * frame.col(2);
      const double mass = sines[row] * std::exp((place.z() - 1) / square(width));
      place.z() = 1;
      sums[regions.of_cell(top + row, column)].noalias() += mass * place * place.transpose();
      total += mass;
    }
  }
  std::vector<Part> parts;
  parts.reserve(sums.size());
  for (const auto& [region, moments] : sums) parts.push_back({region, moments / total});
  std::swap(parts.front(), *std::ranges::max_element(parts, {}, &Part::mass));
  for (Index index = std::ssize(parts) - 1; index > 0; --index) {
    if (parts[index].mass() >= file_constants::least_share) continue;
    parts.front().moments += parts[index].moments;
    parts.erase(parts.begin() + index);
  }
  return parts;
}

double density(const Eigen::Vector2d& offset, const Eigen::Matrix2d& covariance) {
  return std::exp(-offset.dot(covariance.inverse() * offset) / 2) /
         std::sqrt(covariance.determinant());
}

// The weights of whole Gaussians at these places that come closest to the part, once both are
// blurred by a step: satellites see the low degrees best.
Vector kriging_weights(const Part& part, const Eigen::Matrix2Xd& places, double step) {
  const Eigen::Matrix2d own =
      square(file_constants::mass_width * step) * Eigen::Matrix2d::Identity();
  const Eigen::Matrix2d blurred = own + square(step) * Eigen::Matrix2d::Identity();
  const Index count = places.cols();
  Matrix system = Matrix::Ones(count + 1, count + 1);
  Vector wanted = Vector::Ones(count + 1);
  system(count, count) = 0;
  for (Index one = 0; one < count; ++one) {
    wanted[one] = density(places.col(one) - part.centre(), blurred + part.covariance());
    for (Index other = 0; other < count; ++other)
      system(one, other) = density(places.col(one) - places.col(other), blurred + own);
  }
  return part.mass() * solve_square(system, wanted).topRows(count);
}

}  // namespace

SparseRows sparse_rows(Index rows, Index columns, const SparseEntries& entries) {
  SparseRows matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Mascons::Mascons(const Compute& compute, int degree, Regions regions)
    : degree_(degree),
      regions_(std::move(regions)),
      step_(pi / rings_for(degree)),
      nodes_(ReuterGrid(rings_for(degree)).directions()),
      tree_(nodes_, points_in_leaf, PointTree::Halve::count) {
  std::vector<std::vector<Part>> parts(nodes_.cols());
  compute.for_each(nodes_.cols(), [&](Index node) {
    parts[node] = parts_of(regions_, nodes_.col(node), file_constants::mass_width * step_);
  });
  for (const auto& own : parts) starts_.push_back(starts_.back() + std::ssize(own));
  shares_.resize(starts_.back());
  centres_.resize(3, count());
  for (Index node = 0; node < nodes_.cols(); ++node) {
    const Eigen::Matrix3d frame = frame_around(nodes_.col(node));
    for (const Part& part : parts[node]) {
      const Index mascon = std::ssize(labels_);
      labels_.push_back(part.region);
      shares_[mascon] = part.mass();
      if (parts[node].size() == 1) {
        centres_.col(mascon) = nodes_.col(node);
        wholes_.push_back({static_cast<int>(mascon), static_cast<int>(node)});
        continue;
      }
      centres_.col(mascon) = (frame * part.centre().homogeneous()).normalized();
      const auto near = tree_.nearest(centres_.col(mascon), file_constants::kriging_nodes);
      Eigen::Matrix2Xd places(2, near.size());
      for (Index index = 0; index < places.cols(); ++index)
        places.col(index) = frame.leftCols<2>().transpose() * nodes_.col(near[index].index);
      const Vector weights = kriging_weights(part, places, step_);
      Replacement& replacement = replacements_.emplace_back(Replacement{mascon});
      for (Index index = 0; index < places.cols(); ++index) {
        replacement.nodes[index] = static_cast<int>(near[index].index);
        replacement.weights[index] = weights[index];
      }
    }
  }
}

Vector Mascons::to_nodes(const Vector& weights) const {
  Vector values = Vector::Zero(nodes_.cols());
  for (const auto& [mascon, node] : wholes_) values[node] = weights[mascon];
  for (const Replacement& cut : replacements_) {
    const double weight = weights[cut.mascon];
#pragma GCC unroll 32
    for (int index = 0; index < file_constants::kriging_nodes; ++index)
      values[cut.nodes[index]] += weight * cut.weights[index];
  }
  return values;
}

Vector Mascons::from_nodes(const Vector& values) const {
  Vector weights(count());
  for (const auto& [mascon, node] : wholes_) weights[mascon] = values[node];
  for (const Replacement& cut : replacements_) {
    std::array<double, 4> sums{};
#pragma GCC unroll 32
    for (int index = 0; index < file_constants::kriging_nodes; ++index)
      sums[index % 4] += cut.weights[index] * values[cut.nodes[index]];
    weights[cut.mascon] = sum_of_quad(sums.data());
  }
  return weights;
}

double Mascons::node_area() const { return 4 * pi / static_cast<double>(nodes_.cols()); }

Vector Mascons::at_sea() const {
  Vector marks(count());
  std::ranges::transform(labels_, marks.begin(), Regions::is_sea);
  return marks;
}

void Mascons::add_heights(SparseRows& heights, Index row, const Vector3& direction,
                          int region) const {
  const double variance = square(file_constants::mass_width * step_);
  std::vector<Neighbour> near = tree_.nearest(direction, nodes_in_reach);
  std::ranges::sort(near, {}, &Neighbour::index);
  Eigen::Array<double, nodes_in_reach, 1> gaussians;
  for (Index index = 0; index < nodes_in_reach; ++index)
    gaussians[index] = std::exp(-near[index].squared_distance / variance / 2);
  // Their sum ripples with the lattice by a few per cent, which a level sea would show.
  gaussians /= gaussians.sum() * node_area();
  heights.startVec(row);
  for (Index index = 0; index < nodes_in_reach; ++index) {
    const Index node = near[index].index;
    Index mascon = starts_[node + 1] - 1;
    while (mascon > starts_[node] && labels_[mascon] != region) --mascon;
    heights.insertBack(row, mascon) = gaussians[index];
  }
}

SparseRows Mascons::at(std::span<const double> longitude, std::span<const double> latitude) const {
  SparseRows heights(std::ssize(longitude), count());
  heights.reserve(nodes_in_reach * heights.rows());
  for (Index row = 0; row < heights.rows(); ++row) {
    add_heights(heights, row, direction_at(longitude[row], latitude[row]),
                regions_.at(longitude[row], latitude[row]));
  }
  heights.finalize();
  return heights;
}

SparseRows Mascons::at_centres() const {
  SparseRows heights(count(), count());
  for (Index row = 0; row < count(); ++row)
    add_heights(heights, row, centres_.col(row), labels_[row]);
  heights.finalize();
  return heights;
}

SparseRows Mascons::smoother(const Compute& compute, double steps) const {
  constexpr double deviations = 3;
  std::vector<SparseEntries> rows(count());
  compute.for_each(count(), [&](Index row) {
    const auto neighbours = static_cast<Index>(pi * square(deviations * steps));
    for (const Neighbour& near : tree_.nearest(centres_.col(row), neighbours + 1)) {
      for (Index other = starts_[near.index]; other < starts_[near.index + 1]; ++other) {
        if (labels_[other] != labels_[row]) continue;
        const double squared_distance = (centres_.col(other) - centres_.col(row)).squaredNorm();
        rows[row].emplace_back(row, other, std::exp(-squared_distance / square(steps * step_) / 2));
      }
    }
  });
  SparseEntries entries;
  for (SparseEntries& row : rows) {
    entries.insert(entries.end(), row.begin(), row.end());
    row = SparseEntries();
  }
  return sparse_rows(count(), count(), entries);
}

}  // namespace geopursuit
