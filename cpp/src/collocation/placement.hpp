// The atoms that carry the prior: for each layer, a lattice of kernels near the stations that
// resolve it.
#pragma once

#include <vector>

#include "collocation/layout.hpp"
#include "estimation/dual_system.hpp"
#include "forward/fast_sum.hpp"
#include "prior/covariance.hpp"
#include "prior/variance_map.hpp"

namespace geopursuit {

struct PriorAtoms {
  Points positions;
  Vector variances;
};

// Their weights are independent. The slack is that of FastSum.
class KernelPrior final : public Prior {
 public:
  KernelPrior(const Compute& compute, const Network& network, const PriorAtoms& atoms, double slack)
      : variances_(atoms.variances),
        sum_(compute, network.sets(), atoms.positions, FastSum::Precision::fitting, slack) {}

  [[nodiscard]] Vector weigh(const Vector& rows) const override {
    return variances_.cwiseProduct(sum_.adjoint(rows));
  }
  [[nodiscard]] Vector image(const Vector& field) const override { return sum_.apply(field); }

 private:
  const Vector& variances_;
  FastSum sum_;
};

// For each row, the finest layer that it resolves.
std::vector<int> first_layers_of(const Layout& layout, const Layers& layers, const Sites& sites);

PriorAtoms place_atoms(const Compute& compute, const Network& network, const Layout& layout,
                       const Layers& layers, const LayerPrior& prior, const VarianceMap& map,
                       const std::vector<int>& first_layers, const Vector& noise_variances);

}  // namespace geopursuit
