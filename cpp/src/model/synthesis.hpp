// Spherical harmonic synthesis, V = sum f_nm Y_nm / r^(n + 1), at coordinates that are used only
// once. Setting the transform up is then most of the work, so this makes no rows of the operator,
// and takes a regular grid by its two axes.
#pragma once

#include "forward/coordinates_view.hpp"
#include "forward/quantity.hpp"
#include "sphere/spectrum.hpp"
#include "support/compute.hpp"

namespace geopursuit {

// Up to a degree, of a spectrum that already holds the functional's factors. There must be a point,
// and the functional must be radial.
Vector synthesize_at(const Compute& compute, const Spectrum& spectrum, int degree,
                     const CoordinatesView& points, const Functional& functional, const Body& body);

}  // namespace geopursuit
