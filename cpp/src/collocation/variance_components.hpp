// Variance component estimation for the layers and the noise of a survey. It maximises a composite
// likelihood, which is the sum over blocks of stations of
//
//   -(y' K^-1 y + log det K) / 2,    K = sum v_p K_p.
//
// The whole region's variances take Newton steps on the average information (Gilmour, Thompson and
// Cullis 1995). Those of each place then take fixed-point steps (MacKay 1992):
//
//   v_p <- v_p (alpha' K_p alpha) / trace(K^-1 K_p),    alpha = K^-1 y.
#pragma once

#include <functional>

#include "collocation/layout.hpp"
#include "estimation/data_snooping.hpp"
#include "prior/correlated_noise.hpp"
#include "prior/variance_map.hpp"
#include "problem/observation_set.hpp"

namespace geopursuit {

struct Learnt {
  LayerPrior prior;
  Vector noise_variances;  // Of the white part, for each row.
  GrossErrors gross;
  std::vector<CorrelatedNoise> correlated_noise;
};

// A set without a sigma has its noise learnt. `report` is called after each update.
Learnt learn_prior(const Compute& compute, const Network& network, const Layout& layout,
                   std::span<const ObservationSet> sets, double deepest_layer,
                   const std::function<void()>& report);

}  // namespace geopursuit
