// The errors of a series' estimate, by Monte Carlo: masses and noise are drawn from what was
// learnt, and estimated as the data were. One set of draws serves the maps and any number of
// basins.
#pragma once

#include "water/filter.hpp"

namespace geopursuit {

struct Simulations {
  Matrix errors;       // Of the mascons' weights, with a column for each draw.
  Vector information;  // For each mass, b' K^-1 b.
  Vector freedom;      // For each mascon, the degrees of freedom of its masses.
};

Simulations simulate_errors(const Compute& compute, const Masses& masses, const Filter& filter,
                            Index draws, unsigned seed);

// Half the shortest wavelength of the harmonics that have as many degrees of freedom for their
// area, in radians.
Vector resolution_of(const Simulations& simulations, const Masses& masses);

// Months differ in their noise. They are simulated at a few levels, to interpolate between.
class NoiseLevels {
 public:
  explicit NoiseLevels(const Vector& scales);

  [[nodiscard]] const Vector& scales() const { return levels_; }
  // The weights of the levels, for a month of this scale.
  [[nodiscard]] Vector weights_for(double scale) const;

 private:
  Vector levels_;
};

}  // namespace geopursuit
