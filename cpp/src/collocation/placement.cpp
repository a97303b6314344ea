#include "collocation/placement.hpp"

#include <algorithm>

#include "collocation/tuning.hpp"
#include "collocation/typical_station.hpp"
#include "prior/file_constants.hpp"
#include "sphere/geometry.hpp"
#include "sphere/regional_lattice.hpp"

namespace geopursuit {
namespace {

// A lattice holds degrees up to pi over its spacing. Beyond, its layer must be lost among the finer
// layers and the noise, or pass between the stations.
double spacing_of_layer(const LayerPrior& prior, Index layer,
                        const std::vector<TypicalStation>& stations) {
  const auto shows = [&](double spacing) {
    const double degree = pi / spacing;
    const PerLayer powers = powers_at(prior, degree);
    return std::ranges::any_of(stations, [&](const TypicalStation& station) {
      const double gain = station.gain(degree);
      const double cover = powers.head(layer).sum() * gain + station.noise_per_harmonic;
      return spacing > station.spacing / 2 &&
             powers[layer] * gain > tuning::lost_power_share * cover;
    });
  };
  double share = tuning::widest_spacing;
  while (share > tuning::narrowest_spacing && shows(share * prior.depths[layer])) share *= 0.9;
  return share * prior.depths[layer];
}

Points resolving_directions(const Network& network, const std::vector<int>& first_layers,
                            Index layer) {
  std::vector<Vector3> directions;
  for (Index row = 0; row < network.size(); ++row) {
    if (first_layers[row] > layer) continue;
    const Index set = network.set_of(row);
    for (const Stations& end : network.sets()[set].ends) {
      directions.push_back(end.position(row - network.first_row(set)).normalized());
    }
  }
  Points points(3, std::ssize(directions));
  for (Index index = 0; index < points.cols(); ++index) points.col(index) = directions[index];
  return points;
}

}  // namespace

std::vector<int> first_layers_of(const Layout& layout, const Layers& layers, const Sites& sites) {
  const PerLayer& depths = layers.depths();
  std::vector<int> first_layers(layout.spacings().size());
  for (Index row = 0; row < std::ssize(first_layers); ++row) {
    const double height = sites[row].probes().front().depth(0) - depths[0];
    const double resolved = resolved_depth(layout.spacings()[row], height);
    // To the nearest octave.
    const Index too_fine = (depths * std::numbers::sqrt2 < resolved).count();
    first_layers[row] = static_cast<int>(std::min(too_fine, depths.size() - 1));
  }
  return first_layers;
}

PriorAtoms place_atoms(const Compute& compute, const Network& network, const Layout& layout,
                       const Layers& layers, const LayerPrior& prior, const VarianceMap& map,
                       const std::vector<int>& first_layers, const Vector& noise_variances) {
  const PointTree tree(network.directions(), 16, PointTree::Halve::count);
  const Vector station_radii = network.positions().colwise().norm();
  const auto stations = typical_stations(network, layout, layers, noise_variances);
  std::vector<RegionalLattice> lattices(layers.count());
  compute.for_each(layers.count(), [&](Index layer) {
    lattices[layer] = lattice_around(resolving_directions(network, first_layers, layer),
                                     spacing_of_layer(prior, layer, stations),
                                     tuning::atom_reach * prior.depths[layer]);
  });
  PriorAtoms atoms;
  for (Index layer = layers.count() - 1; layer >= 0; --layer) {
    const double depth = prior.depths[layer];
    const RegionalLattice lattice = std::move(lattices[layer]);
    const Index first = atoms.variances.size();
    atoms.positions.conservativeResize(3, first + lattice.directions.cols());
    atoms.variances.conservativeResize(atoms.positions.cols());
    compute.for_each(lattice.directions.cols(), [&](Index index) {
      const Vector3 direction = lattice.directions.col(index);
      double radius = layers.radii_under(direction, layer)[layer];
      // Between the stations, the ground may dip by as much again as their heights differ.
      Eigen::AlignedBox1d relief;
      for (const Neighbour& near : tree.nearest(direction, tuning::guarded_stations)) {
        relief.extend(station_radii.segment<1>(near.index));
      }
      radius =
          std::min(radius, relief.min()[0] * std::exp(-file_constants::least_depth_share * depth) -
                               relief.sizes()[0]);
      atoms.positions.col(first + index) = radius * direction;
      atoms.variances[first + index] = lattice.cell_area * map.at(direction, layer)[layer];
    });
  }
  return atoms;
}

}  // namespace geopursuit
