#include "prior/survey_uncertainty.hpp"

#include <algorithm>
#include <map>

#include "estimation/nuisance.hpp"
#include "forward/operator.hpp"
#include "prior/cell_means.hpp"
#include "prior/file_constants.hpp"
#include "prior/sampled_uncertainty.hpp"
#include "sphere/geometry.hpp"
#include "support/dense.hpp"
#include "support/errors.hpp"

namespace geopursuit {
namespace {

// A factor of the degree without a closed form is taken as 2 n + 1, as that of a load nearly is,
// and corrected at each layer's peak.
Functional nearly_a_load() { return Functional({Derivative{{-1, -2, 0}}}); }

class Targets {
 public:
  Targets(RowSet rows, Observable quantity, const Layers& layers)
      : rows_(std::move(rows)), layers_(layers), corrections_(PerLayer::Ones(layers.count())) {
    if (quantity->spectral_factor == nullptr) return;
    rows_.functional = nearly_a_load();
    for (Index layer = 0; layer < layers.count(); ++layer) {
      const auto peak =
          static_cast<int>(file_constants::peak_degree_by_depth / layers.depths()[layer]);
      corrections_[layer] = quantity->spectral_factor(peak) / rows_.functional.factor(peak);
    }
  }

  [[nodiscard]] Index size() const { return rows_.size(); }
  [[nodiscard]] Vector3 direction(Index row) const {
    return rows_.ends.front().position(row).normalized();
  }

  [[nodiscard]] Site operator[](Index row) const {
    Site site;
    for (const Stations& end : rows_.ends)
      site.add_end(rows_.functional, end, row, layers_.radii_under(end.position(row)));
    site.scale(corrections_);
    return site;
  }

 private:
  RowSet rows_;
  const Layers& layers_;
  PerLayer corrections_;
};

// The rows of the targets for each leaf of the tree that holds the nearest station of some.
std::vector<std::pair<Index, std::vector<Index>>> targets_by_tile(const Compute& compute,
                                                                  const PointTree& tree,
                                                                  const Targets& targets) {
  std::vector<Index> leaf_of_station(tree.order().size());
  for (Index index = 0; index < std::ssize(tree.nodes()); ++index) {
    const PointTree::Node& node = tree.nodes()[index];
    if (!node.is_leaf()) continue;
    for (Index place = 0; place < node.count; ++place) {
      leaf_of_station[tree.order()[node.first + place]] = index;
    }
  }
  std::vector<Index> leaves(targets.size());
  compute.for_each(targets.size(), [&](Index row) {
    leaves[row] = leaf_of_station[tree.nearest(targets.direction(row), 1).front().index];
  });
  std::map<Index, std::vector<Index>> tiles;
  for (Index row = 0; row < targets.size(); ++row) tiles[leaves[row]].push_back(row);
  return {tiles.begin(), tiles.end()};
}

void check_layer_values(const char* name, const PerLayer& values, Index count, double lowest) {
  if (values.size() != count) reject(name, " has ", values.size(), " entries, not ", count);
  for (const double value : values) require_between(name, value, lowest, 1 / tiny);
}

void check_prior(const LayerPrior& prior) {
  const Index layers = prior.depths.size();
  require_between<Index>("the number of layers", layers, 1, most_layers);
  require_between("the finest depth", prior.depths[0], least_layer_depth, most_layer_depth);
  require_between("the last depth", prior.depths[layers - 1], prior.depths[0], most_layer_depth);
  check_layer_values("variances", prior.variances, layers, 0);
  for (const Patch& patch : prior.patches) {
    require_between("a patch's direction's length", patch.direction.norm(), 0.999, 1.001);
    require_at_least("a patch's radius", patch.radius, 0.0);
    check_layer_values("a patch's factors", patch.factors, layers, 0);
    check_layer_values("a patch's weights", patch.weights, layers, 0);
  }
}

}  // namespace

// A derivative sees them less than a value does. So a set tells them to higher derivatives, and to
// its own kind unless its level is lost in an offset.
Vector unseen_variances(const Compute& compute, const SurveyUncertainty& uncertainty,
                        const RowSet& rows, Observable quantity) {
  const auto kind_of = [&](Observable own) {
    const Functional functional = own->functional(uncertainty.body);
    const bool is_radial = functional.is_radial() && !own->is_difference;
    return std::pair(functional.order() + (own->is_difference ? 1 : 0), is_radial);
  };
  for (Index index = 0; index < std::ssize(uncertainty.sets); ++index) {
    const StationSet& set = uncertainty.sets[index];
    if (set.place == Place::reference) continue;
    const bool has_level = std::ranges::count(uncertainty.sets_with_levels, index) > 0;
    const bool is_held =
        has_level ? index == uncertainty.leading_set && share_level(set.quantity, quantity)
                  : kind_of(set.quantity) == kind_of(quantity);
    if (is_held || kind_of(set.quantity).first < kind_of(quantity).first)
      return Vector::Zero(rows.size());
  }
  return omitted_variances(compute, uncertainty.unseen_variances, rows, quantity);
}

void check_uncertainty(const SurveyUncertainty& uncertainty) {
  check_prior(uncertainty.prior);
  for (const Field* field : {&uncertainty.mean_uncertainty, &uncertainty.uncompressed}) {
    for (const Source& source : field->sources)
      require_between("the scale of a source", source.position.norm(), 0.0, 1.0);
  }
  for (const CorrelatedNoise& noise : uncertainty.correlated_noise) {
    require_between<Index>("the set of correlated noise", noise.set, 0,
                           std::ssize(uncertainty.sets) - 1);
    require_positive("the scale of correlated noise", noise.scale);
    require_between("the variance of correlated noise", noise.variance, 0.0, 1 / tiny);
    const StationSet& set = uncertainty.sets[noise.set];
    if (set.time.size() != set.first.size()) reject("correlated noise needs a time for each row");
  }
  for (const Index set : uncertainty.sets_with_levels) {
    require_between<Index>("a set with a level", set, 0, std::ssize(uncertainty.sets) - 1);
    if (std::ranges::count(uncertainty.sets_with_levels, set) > 1) reject("a set has two levels");
  }
  require_between<Index>("the number of unseen degrees", uncertainty.unseen_variances.size(), 0,
                         highest_transform_degree + 1);
  for (const double variance : uncertainty.unseen_variances)
    require_at_least("an unseen variance", variance, 0.0);
  if (uncertainty.sets.empty() || uncertainty.sets.front().place == Place::reference)
    reject("there are no stations");
  Index rows = 0;
  for (const StationSet& set : uncertainty.sets) {
    if (!set.quantity->can_be_fitted) reject("a set's quantity cannot be fitted");
    if (set.first.size() == 0) reject("a set has no stations");
    check_positions(set.first, set.second, set.quantity);
    for (const std::size_t size : {set.time.size(), set.line.size()}) {
      if (size > 0 && size != set.first.size()) reject("each row needs one time and one line");
    }
    rows += std::ssize(set.first.radius);
  }
  if (rows != uncertainty.noise_variances.size() || rows != std::ssize(uncertainty.first_layers)) {
    reject("each station needs one noise variance and one first layer");
  }
  for (Index row = 0; row < rows; ++row) {
    require_between("a noise variance", uncertainty.noise_variances[row], tiny, 1 / tiny);
    require_between<Index>("a first layer", uncertainty.first_layers[row], 0,
                           uncertainty.prior.depths.size() - 1);
  }
}

Vector standard_deviation(const Compute& compute, const SurveyUncertainty& uncertainty,
                          const Coordinates& first, const Coordinates& second,
                          Observable quantity) {
  const Network network(compute, uncertainty.sets, uncertainty.body);
  const Layers layers(compute, network, uncertainty.prior.depths);
  const VarianceMap map(uncertainty.prior);
  RowSet wanted = make_rows(compute, first, second, quantity, uncertainty.body);
  // What it does to gravity is no more than the layers allow for.
  const bool has_radial_derivative = wanted.functional.factor(1) != wanted.functional.factor(0);
  const Vector mean_errors =
      Operator(compute, {wanted})
          .apply(has_radial_derivative ? Field{} : uncertainty.mean_uncertainty);
  const Vector unseen = unseen_variances(compute, uncertainty, wanted, quantity);
  const std::vector<Index>& levels = uncertainty.sets_with_levels;
  const bool holds_level = !levels.empty() && levels.front() == uncertainty.leading_set &&
                           share_level(uncertainty.sets[levels.front()].quantity, quantity);
  const bool is_wide = uncertainty.leading_set >= 0 && wanted.functional.order() == 0;
  const Index cell_count =
      is_wide ? file_constants::cells_per_wide_tile : file_constants::cells_per_tile;
  const Targets targets(std::move(wanted), quantity, layers);
  const Covariance covariance(compute, layers.count());
  const CellMeans cells(uncertainty, network, layers, covariance);
  // Pseudo-observations come last, and make no tiles.
  const Index measured = network.has(Place::reference)
                             ? network.first_row(std::ssize(network.sets()) - 1)
                             : network.size();
  const PointTree tree(
      network.directions().leftCols(std::max<Index>(measured, 1)),
      is_wide ? file_constants::stations_per_wide_tile : file_constants::stations_per_tile,
      PointTree::Halve::count);
  const auto tiles = targets_by_tile(compute, tree, targets);

  Vector deviations(targets.size());
  compute.for_each(std::ssize(tiles), [&](Index index) {
    const PointTree::Node& tile = tree.nodes()[tiles[index].first];
    const std::vector<Index>& rows = tiles[index].second;
    const Vector3 centre = direction_of(tile.centre);
    const PerLayer variances = map.at(centre);
    const CellMeans::Summary summary = cells.around(centre, tile.radius, cell_count, variances);
    Matrix system = covariance.matrix(summary.sites, variances);
    add_noise(system, summary.noise_variances);
    if (summary.correlated_noise.size() > 0) system += summary.correlated_noise;
    const Matrix factor = covariance_factor(compute, std::move(system));
    const Elimination elimination(
        Nuisance::of(solve_lower_in_panels(compute, factor, summary.nuisance)), std::identity());
    compute.for_each_range(std::ssize(rows), 64, [&](Index start, Index count) {
      std::vector<Site> sites(count);
      for (Index place = 0; place < count; ++place) sites[place] = targets[rows[start + place]];
      const Matrix whitened = solve_lower_in_panels(
          compute, factor, covariance.columns(summary.sites, sites, variances));
      for (Index place = 0; place < count; ++place) {
        const double prior = (variances * covariance.by_layer(sites[place], sites[place])).sum();
        double explained = elimination.remainder(whitened.col(place)).squaredNorm();
        if (holds_level) {
          explained += 2 * elimination.parameters(whitened.col(place))(0, 0) -
                       elimination.covariance()(0, 0);
        }
        deviations[rows[start + place]] = std::sqrt(std::max(prior - explained, 0.0));
      }
    });
  });
  return (deviations.cwiseAbs2() + mean_errors.cwiseAbs2() + unseen).cwiseSqrt();
}

}  // namespace geopursuit
