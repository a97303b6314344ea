// The score and the average information (Gilmour, Thompson and Cullis 1995) of one block's Gaussian
// likelihood, after data snooping has set its gross errors aside.
//
// The covariance K is a sum of variance components K_p: one for each layer, and one for each set's
// noise. With alpha = K^-1 y, the score in the logarithm of a component's variance is
//
//   (alpha' K_p alpha - trace(K^-1 K_p)) / 2:
//
// what the component explains, less its degrees of freedom.
#pragma once

#include <vector>

#include "prior/covariance.hpp"

namespace geopursuit {

// Of the stations that their neighbours contradict. The entries of the others are 0.
struct GrossErrors {
  Vector errors;  // The value less the neighbours' prediction.
  // Added to the noise's variance, it brings the error down to the threshold. So the worse a
  // station is, the less it pulls, while a real peak between valleys still counts.
  Vector variances;
};

// Entries are for the layers, and then for the sets.
struct BlockScore {
  // A row for each station. Its share of what a part explains may be negative.
  Matrix explained;
  Matrix freedom;
  Matrix information;  // The mean of the observed and the expected (Gilmour et al. 1995).
  GrossErrors gross;
};

struct BlockData {
  std::vector<Site> sites;
  Vector values;
  Vector noise_variances;
};

BlockScore score_block(const Compute& compute, const Covariance& covariance, const BlockData& block,
                       const PerLayer& variances, Index sets);

}  // namespace geopursuit
