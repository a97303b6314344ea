#include "prior/cell_means.hpp"

#include <algorithm>

#include "prior/tuning.hpp"

namespace geopursuit {

CellMeans::CellMeans(const SurveyUncertainty& uncertainty, const Network& network,
                     const Layers& layers, const Covariance& covariance)
    : uncertainty_(uncertainty), network_(network), layers_(layers), covariance_(covariance) {
  for (Index set = 0; set < std::ssize(network.sets()); ++set) {
    const PointTree& tree =
        trees_.emplace_back(network.positions()(Eigen::indexing::all, network.rows_of(set)), 1,
                            PointTree::Halve::extent);
    std::vector<Cell>& cells = cells_.emplace_back(tree.nodes().size());
    for (Index index = std::ssize(cells) - 1; index >= 0; --index) {
      const PointTree::Node& node = tree.nodes()[index];
      if (node.is_leaf()) {
        const Index own = tree.order()[node.first];
        const Index row = network.first_row(set) + own;
        cells[index] = {node.centre, 0, 1 / uncertainty.noise_variances[row],
                        network.sets()[set].ends.front().weight[own],
                        uncertainty.first_layers[row]};
        continue;
      }
      const Cell& one = cells[node.child];
      const Cell& other = cells[node.child + 1];
      const double share = other.precision / (one.precision + other.precision);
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
std::vector<CellMeans::Choice> CellMeans::choose(const Vector3& direction, double radius) const {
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
  while (std::ssize(heap) < tuning::cells_per_tile && heap.front().urgency > 0) {
    std::ranges::pop_heap(heap);
    const Choice largest = heap.back();
    heap.pop_back();
    const Index child = trees_[largest.set].nodes()[largest.node].child;
    offer(largest.set, child);
    offer(largest.set, child + 1);
  }
  return heap;
}

double CellMeans::describe(const Choice& choice, const PerLayer& variances, Site& site) const {
  const PointTree::Node& node = trees_[choice.set].nodes()[choice.node];
  const Cell& cell = cells_[choice.set][choice.node];
  const RowSet& rows = network_.sets()[choice.set];
  site.kind = choice.set;
  if (rows.ends.size() > 1) {
    // Differences along crossing tracks have no useful mean, so one of them stands for all.
    const Index own = trees_[choice.set].order()[node.first + node.count / 2];
    for (const Stations& end : rows.ends) {
      site.add_end(end.position(own), end.weight[own], layers_.radii_under(end.position(own)));
    }
    site.start_at(cell.first_layer);
    return uncertainty_.noise_variances[network_.first_row(choice.set) + own];
  }
  site.add_end(cell.centroid, cell.weight, layers_.radii_under(cell.centroid));
  site.start_at(cell.first_layer);
  if (cell.squared_radius == 0) return 1 / cell.precision;
  const PerLayer at_a_point = covariance_.by_layer(site, site);
  for (double& ratio : std::span(site.ends[0].ratios).first(layers_.count())) {
    ratio =
        std::exp(-std::sqrt(square(std::log(ratio)) + tuning::cell_damping * cell.squared_radius));
  }
  // What the mean should damp, a few stations do not quite average out.
  const double damped = (variances * (at_a_point - covariance_.by_layer(site, site))).sum();
  return 1 / cell.precision + std::max(damped, 0.0) / static_cast<double>(node.count);
}

CellMeans::Summary CellMeans::around(const Vector3& direction, double radius,
                                     const PerLayer& variances) const {
  const std::vector<Choice> choices = choose(direction, radius);
  Summary summary{std::vector<Site>(choices.size()), Vector(std::ssize(choices))};
  for (Index index = 0; index < std::ssize(choices); ++index) {
    summary.noise_variances[index] = describe(choices[index], variances, summary.sites[index]);
  }
  return summary;
}

}  // namespace geopursuit
