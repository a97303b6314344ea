// About the inverse of a matrix A on spectra, learnt from a few random spectra whose covariance it
// is.
//
// Dense data, gaps, noise and the prior's map all make A vary from place to place, and each in its
// own degrees. So A is taken as a factor of the harmonic, times a map for each octave.
#pragma once

#include <map>
#include <span>

#include "global/field_prior.hpp"

namespace geopursuit {

// Grids that are kept for reuse.
class GaussGrids {
 public:
  explicit GaussGrids(Compute compute) : compute_(std::move(compute)) {}
  const GaussGrid& of(int degree) {
    return grids_.try_emplace(degree, compute_, degree).first->second;
  }

 private:
  Compute compute_;
  std::map<int, GaussGrid> grids_;
};

class BandPreconditioner {
 public:
  BandPreconditioner(const Compute& compute, GaussGrids& grids, std::span<const Spectrum> samples);

  [[nodiscard]] Spectrum apply(const Spectrum& spectrum) const;

 private:
  struct Band {
    const GaussGrid* grid;
    Spectrum window;  // Over the root of the harmonic's factor.
    Vector weights;   // The areas over the map.
  };

  std::vector<Band> bands_;
};

}  // namespace geopursuit
