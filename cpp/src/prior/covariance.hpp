// The prior's covariance function, as if each layer were a continuum of kernels: a sum of
// Abel-Poisson kernels. With t the product of the layer's radius over each point's, a layer of unit
// variance gives two potentials the covariance
//
//   sum (2 n + 1) t^n P_n(cos psi) / (4 pi r r')
//       = (1 - t^2) / (4 pi r r' (1 - 2 t cos psi + t^2)^1.5).
//
// Any other rows follow by covariance propagation (Moritz 1978): the closed form is expanded to
// second order in a step from each point.
//
// Learning, preconditioning and error bars use this on small groups of rows. The estimate itself
// uses the atoms.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "prior/layers.hpp"

namespace geopursuit {

// A row as the layers see it.
struct Site {
  // One term of its functional at one of its positions.
  struct Probe {
    std::array<double, 3> direction;
    double up;  // The parts of the unit step.
    std::array<double, 3> horizontal;
    std::array<double, 3> weights;  // Of the Taylor coefficients in the step.
    std::array<double, 2> carried;  // What the series of |p|^2 adds to them.
    // One less the ratio of the layer's radius to the point's, and a factor for each layer.
    std::array<double, most_layers> gaps;
    std::array<double, most_layers> scales;

    [[nodiscard]] double depth(Index layer) const { return -std::log1p(-gaps[layer]); }
  };

  Index count = 0;
  std::array<Probe, 2> storage;

  [[nodiscard]] std::span<Probe> probes() { return std::span(storage).first(count); }
  [[nodiscard]] std::span<const Probe> probes() const { return std::span(storage).first(count); }
  [[nodiscard]] Vector3 direction() const { return Vector3::Map(storage[0].direction.data()); }

  // One end of a row, above layers of these radii.
  void add_end(const Functional& functional, const Stations& end, Index row, const PerLayer& radii);
  // It then feels none of the layers before this one.
  void start_at(Index layer);
  void scale(const PerLayer& factors);
};

class Covariance {
 public:
  Covariance(Compute compute, Index layers) : compute_(std::move(compute)), layers_(layers) {}

  // For unit variances.
  [[nodiscard]] PerLayer by_layer(const Site& one, const Site& other) const;
  // The same with a row for each pair i >= j, by rising j and then i, and spare rows of zeros.
  [[nodiscard]] Matrix table(std::span<const Site> sites) const;

  // The lower triangle.
  [[nodiscard]] Matrix matrix(std::span<const Site> sites, const PerLayer& variances) const {
    return between(sites, sites, variances, true);
  }
  // With a column for each of the others.
  [[nodiscard]] Matrix columns(std::span<const Site> sites, std::span<const Site> others,
                               const PerLayer& variances) const {
    return between(sites, others, variances, false);
  }

 private:
  [[nodiscard]] Matrix between(std::span<const Site> sites, std::span<const Site> others,
                               const PerLayer& variances, bool is_lower_triangle) const;

  Compute compute_;
  Index layers_;
};

// To the diagonal. None counts for less than double precision resolves beside the signal.
void add_noise(Matrix& covariance, const Vector& variances);

// The sites of a network's rows.
class Sites {
 public:
  Sites(const Compute& compute, const Network& network, const Layers& layers);

  [[nodiscard]] Site operator[](Index row) const;
  [[nodiscard]] std::vector<Site> of(const std::vector<Index>& rows) const;
  void drop_finest_layer() { --layers_; }

 private:
  const Network& network_;
  Index layers_;
  std::array<Matrix, 2> radii_;  // For each end, a column for each row.
};

}  // namespace geopursuit
