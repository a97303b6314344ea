#include "collocation/vecchia.hpp"

#include <algorithm>
#include <map>

#include "collocation/tuning.hpp"
#include "prior/file_constants.hpp"
#include "support/decompositions.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

std::vector<Index> lowest_ranks_of_nodes(const Layout& layout) {
  const auto& nodes = layout.tree().nodes();
  std::vector<Index> lowest(nodes.size(), std::ssize(layout.ranks()));
  for (Index index = std::ssize(nodes) - 1; index >= 0; --index) {
    const PointTree::Node& node = nodes[index];
    for (Index place = node.first; node.is_leaf() && place < node.first + node.count; ++place) {
      lowest[index] = std::min(lowest[index], layout.ranks()[layout.tree().order()[place]]);
    }
    lowest[node.parent] = std::min(lowest[node.parent], lowest[index]);
  }
  return lowest;
}

// The last row of the inverse of the Cholesky factor.
Vector last_innovation(const Compute& compute, const Matrix& system) {
  const Index last = system.rows() - 1;
  const std::optional<Matrix> factor = cholesky_factor(system, compute);
  if (!factor) return ridged_inverse_root(compute, system).row(last);
  return solve_lower_transposed(*factor, Vector::Unit(system.rows(), last));
}

}  // namespace

VecchiaPreconditioner::VecchiaPreconditioner(const Compute& compute, const Network& network,
                                             const Layout& layout, const Sites& sites,
                                             const VarianceMap& map,
                                             const SurveyUncertainty& uncertainty,
                                             std::vector<CorrelatedNoise> correlated_noise)
    : neighbours_(Eigen::MatrixXi::Zero(tuning::preconditioner_neighbours + 1, network.size())),
      weights_(Matrix::Zero(neighbours_.rows(), neighbours_.cols())) {
  separate_line_effects(network, correlated_noise);
  const Covariance covariance(compute, uncertainty.prior.depths.size());
  const std::vector<Index>& ranks = layout.ranks();
  const std::vector<Index> lowest_ranks = lowest_ranks_of_nodes(layout);
  const PerLayer& depths = uncertainty.prior.depths;
  Eigen::ArrayXXd deviations(depths.size(), network.size());
  // In the tree's order, one station finds most of its neighbours in the cache.
  const std::vector<Index>& order = layout.tree().order();
  compute.for_each(network.size(), [&](Index place) {
    const Index row = order[place];
    deviations.col(row) = map.at(network.positions().col(row).normalized()).sqrt();
  });
  compute.for_each(network.size(), [&](Index place) {
    const Index row = order[place];
    std::vector<Neighbour> members = layout.tree().nearest(
        network.positions().col(row), tuning::preconditioner_neighbours,
        [&](Index node) { return lowest_ranks[node] < ranks[row]; },
        [&](Index other) { return ranks[other] < ranks[row]; });
    members.push_back({0, row});
    const Index count = std::ssize(members);
    std::vector<Index> rows;
    std::vector<Site> local;
    local.reserve(count);
    for (const Neighbour& member : members) {
      neighbours_(std::ssize(local), place) = static_cast<int>(member.index);
      rows.push_back(member.index);
      Site& site = local.emplace_back(sites[member.index]);
      site.start_at(uncertainty.first_layers[member.index]);
      // Stations under one atom share its variance, and those far apart each have their own.
      const PerLayer shared =
          1 / (1 + member.squared_distance / (file_constants::depths_per_cell * depths).square());
      site.scale(shared * deviations.col(row) + (1 - shared) * deviations.col(member.index));
    }
    Matrix system = covariance.matrix(local, PerLayer::Ones(depths.size()));
    add_noise(system, uncertainty.noise_variances(rows));
    for (const CorrelatedNoise& part : correlated_noise) system += part.covariances(network, rows);
    weights_.col(place).head(count) = last_innovation(compute, system);
  });
  if (effects_.empty()) return;
  const Index columns = std::ranges::max(effects_, {}, &Effect::column).column + 1;
  Matrix normal = normal_matrix(columns, [&](Index row, const AddEntry& add) {
    for (const Effect& effect : std::ranges::equal_range(effects_, row, {}, &Effect::row))
      add(effect.column, effect.value);
  });
  normal.diagonal().array() += 1;
  effect_root_ = ridged_inverse_root(compute, std::move(normal));
}

void VecchiaPreconditioner::separate_line_effects(const Network& network,
                                                  std::vector<CorrelatedNoise>& noise) {
  Index first = 0;
  std::vector<CorrelatedNoise> others;
  for (const CorrelatedNoise& part : noise) {
    const Index lines = network.line_count(part.set);
    if (!part.is_line_effect() || first + lines > 2 * tuning::lines_at_once) {
      others.push_back(part);
      continue;
    }
    for (const Index row : network.along_lines(part.set)) {
      effects_.push_back({row, first + network.line(row),
                          std::sqrt(part.variance) * part.amplitude(network, row)});
    }
    first += lines;
  }
  std::ranges::stable_sort(effects_, {}, &Effect::row);
  noise = std::move(others);
}

Vector VecchiaPreconditioner::apply(const Vector& values) const {
  Vector weighted = apply_sparse(values);
  if (effects_.empty()) return weighted;
  Vector sums = Vector::Zero(effect_root_.rows());
  for (const auto& [row, column, value] : effects_) sums[column] += value * weighted[row];
  sums = apply_inverse(Compute(), effect_root_, sums);
  Vector rest = values;
  for (const auto& [row, column, value] : effects_) rest[row] -= value * sums[column];
  return apply_sparse(rest);
}

Vector VecchiaPreconditioner::apply_sparse(const Vector& values) const {
  Vector result = Vector::Zero(values.size());
  for (Index station = 0; station < values.size(); ++station) {
    double innovation = 0;
    for (Index member = 0; member < weights_.rows(); ++member) {
      innovation += weights_(member, station) * values[neighbours_(member, station)];
    }
    for (Index member = 0; member < weights_.rows(); ++member) {
      result[neighbours_(member, station)] += weights_(member, station) * innovation;
    }
  }
  return result;
}

Matrix VecchiaPreconditioner::normal_matrix(
    Index columns, const std::function<void(Index, const AddEntry&)>& entries) const {
  Matrix normal = Matrix::Zero(columns, columns);
  for (Index station = 0; station < weights_.cols(); ++station) {
    std::map<Index, double> innovations;
    for (Index member = 0; member < weights_.rows(); ++member) {
      entries(neighbours_(member, station), [&](Index column, double value) {
        innovations[column] += weights_(member, station) * value;
      });
    }
    for (const auto& [column, own] : innovations) {
      for (const auto& [other, others] : innovations) normal(other, column) += own * others;
    }
  }
  return normal;
}

}  // namespace geopursuit
