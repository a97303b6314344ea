#include "prior/cell_means.hpp"

#include <algorithm>

#include "prior/file_constants.hpp"

namespace geopursuit {

CellMeans::CellMeans(const SurveyUncertainty& uncertainty, const Network& network,
                     const Layers& layers, const Covariance& covariance)
    : uncertainty_(uncertainty), network_(network), layers_(layers), covariance_(covariance) {
  for (Index set = 0; set < std::ssize(network.sets()); ++set) {
    const PointTree& tree =
        trees_.emplace_back(network.positions()(Eigen::indexing::all, network.rows_of(set)), 1,
                            PointTree::Halve::extent);
    std::vector<Cell>& cells = cells_.emplace_back(tree.nodes().size());
    Matrix& nuisance = nuisances_.emplace_back(uncertainty.nuisance.cols(), std::ssize(cells));
    for (Index index = std::ssize(cells) - 1; index >= 0; --index) {
      const PointTree::Node& node = tree.nodes()[index];
      if (node.is_leaf()) {
        const Index own = tree.order()[node.first];
        const Index row = network.first_row(set) + own;
        cells[index] = {node.centre, 0, 1 / uncertainty.noise_variances[row],
                        network.sets()[set].ends.front().weight[own],
                        uncertainty.first_layers[row]};
        for (Index parameter = 0; parameter < nuisance.rows(); ++parameter)
          nuisance(parameter, index) = uncertainty.nuisance(row, parameter);
        continue;
      }
      const Cell& one = cells[node.child];
      const Cell& other = cells[node.child + 1];
      const double share = other.precision / (one.precision + other.precision);
      for (Index parameter = 0; parameter < nuisance.rows(); ++parameter) {
        nuisance(parameter, index) =
            std::lerp(nuisance(parameter, node.child), nuisance(parameter, node.child + 1), share);
      }
      const Vector3 step = other.centroid - one.centroid;
      const Vector3 centroid = one.centroid + share * step;
      cells[index] = {
          centroid.normalized() * std::lerp(one.centroid.norm(), other.centroid.norm(), share),
          std::lerp(one.squared_radius, other.squared_radius, share) +
              share * (1 - share) * step.squaredNorm(),
          one.precision + other.precision, std::lerp(one.weight, other.weight, share),
          (share > 0.5 ? other : one).first_layer};
    }
  }
}

// Halves the cell that looks largest, again and again. No cell looks larger than it does from the
// depth of its finest layer.
std::vector<CellMeans::Choice> CellMeans::choose(const Vector3& direction, double radius,
                                                 Index most) const {
  std::vector<Choice> heap;
  const auto offer = [&](Index set, Index index) {
    const PointTree::Node& node = trees_[set].nodes()[index];
    const Cell& cell = cells_[set][index];
    const double gap = (cell.centroid.normalized() - direction).norm() - radius;
    const double distance = std::max(gap, 0.0) + layers_.depths()[cell.first_layer];
    heap.push_back({node.is_leaf() ? -1 : node.radius / distance, set, index});
    std::ranges::push_heap(heap);
  };
  for (Index set = 0; set < std::ssize(trees_); ++set) offer(set, 0);
  while (std::ssize(heap) < most && heap.front().apparent_size > 0) {
    std::ranges::pop_heap(heap);
    const Choice largest = heap.back();
    heap.pop_back();
    const Index child = trees_[largest.set].nodes()[largest.node].child;
    offer(largest.set, child);
    offer(largest.set, child + 1);
  }
  return heap;
}

Index CellMeans::row_of(const Choice& choice, double share) const {
  const PointTree& tree = trees_[choice.set];
  const PointTree::Node& node = tree.nodes()[choice.node];
  return network_.first_row(choice.set) +
         tree.order()[node.first + static_cast<Index>(share * static_cast<double>(node.count))];
}

// Those of the means over a few rows of each cell. A line's offset thus stays indistinguishable
// from the level, however the cells mix the lines.
Matrix CellMeans::covariances_of(const CorrelatedNoise& noise,
                                 const std::vector<Choice>& choices) const {
  struct Sample {
    Index row;
    Index cell;
    double weight;
  };
  std::vector<Sample> samples;
  for (Index cell = 0; cell < std::ssize(choices); ++cell) {
    const Choice& choice = choices[cell];
    if (choice.set != noise.set) continue;
    const auto count = static_cast<double>(
        std::min(file_constants::samples_per_cell, trees_[choice.set].nodes()[choice.node].count));
    for (int sample = 0; sample < count; ++sample) {
      const Index row = row_of(choice, (sample + 0.5) / count);
      samples.push_back({row, cell, noise.amplitude(network_, row) / count});
    }
  }
  std::ranges::sort(samples, {}, [&](const Sample& sample) {
    return std::tuple(network_.line(sample.row), network_.time(sample.row), sample.row);
  });
  Matrix half = Matrix::Zero(std::ssize(choices), std::ssize(choices));
  for (auto one = samples.begin(); one != samples.end(); ++one) {
    for (auto other = one; other != samples.end(); ++other) {
      const double correlation =
          other == one ? 0.5 : noise.correlation(network_, one->row, other->row);
      if (correlation == 0) break;
      half(other->cell, one->cell) += noise.variance * correlation * one->weight * other->weight;
    }
  }
  return half + half.transpose();
}

double CellMeans::describe(const Choice& choice, const PerLayer& variances, Site& site) const {
  const Cell& cell = cells_[choice.set][choice.node];
  const RowSet& rows = network_.sets()[choice.set];
  const Index middle = row_of(choice, 0.5);
  const std::array own{middle - network_.first_row(choice.set)};
  RowSet mean = rows.subset(own, Vector::Ones(1));
  // Differences along crossing tracks have no useful mean, so one of them stands for all.
  const bool is_difference = rows.ends.size() > 1;
  if (!is_difference) mean.ends.front().move(0, cell.centroid, cell.weight);
  for (const Stations& end : mean.ends)
    site.add_end(rows.functional, end, 0, layers_.radii_under(end.position(0)));
  site.start_at(cell.first_layer);
  if (is_difference) return uncertainty_.noise_variances[middle];
  if (cell.squared_radius == 0) return 1 / cell.precision;
  const PerLayer at_a_point = covariance_.by_layer(site, site);
  for (Site::Probe& probe : site.probes()) {
    for (Index layer = 0; layer < layers_.count(); ++layer) {
      probe.gaps[layer] = -std::expm1(-std::sqrt(
          square(probe.depth(layer)) + file_constants::cell_damping * cell.squared_radius));
    }
  }
  // What the mean should damp, a few stations do not quite average out. From version 3, that leaves
  // out the layers that are smooth between them.
  const auto count = static_cast<double>(trees_[choice.set].nodes()[choice.node].count);
  PerLayer aliased = variances * (at_a_point - covariance_.by_layer(site, site));
  if (uncertainty_.leading_set >= 0) {
    const double spacing = std::sqrt(2 * pi * cell.squared_radius / count);
    aliased *= (-file_constants::aliasing_decay / spacing * layers_.depths()).exp();
  }
  return 1 / cell.precision + std::max(aliased.sum(), 0.0) / count;
}

CellMeans::Summary CellMeans::around(const Vector3& direction, double radius, Index most,
                                     const PerLayer& variances) const {
  const std::vector<Choice> choices = choose(direction, radius, most);
  const Index count = std::ssize(choices);
  Summary summary{
      std::vector<Site>(count), Vector(count), {}, Matrix(count, uncertainty_.nuisance.cols())};
  for (Index index = 0; index < count; ++index) {
    const Choice& choice = choices[index];
    summary.noise_variances[index] = describe(choice, variances, summary.sites[index]);
    for (Index column = 0; column < summary.nuisance.cols(); ++column)
      summary.nuisance(index, column) = nuisances_[choice.set](column, choice.node);
  }
  for (const CorrelatedNoise& noise : uncertainty_.correlated_noise) {
    if (summary.correlated_noise.size() == 0) summary.correlated_noise.setZero(count, count);
    summary.correlated_noise += covariances_of(noise, choices);
  }
  return summary;
}

}  // namespace geopursuit
