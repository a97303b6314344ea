// The public predictions, on a given Compute so that they can be interrupted.
#pragma once

#include <vector>

#include "atoms/field.hpp"
#include "forward/coordinates_view.hpp"
#include "geopursuit/model.hpp"
#include "model/harmonics_view.hpp"
#include "support/compute.hpp"

namespace geopursuit {

void check_model(const Model& model);

// The sum of its atoms, without its reference.
Field field_of(const Compute& compute, const Model& model);

std::vector<double> predict(const Compute& compute, const HarmonicsView& harmonics,
                            const CoordinatesView& first, const CoordinatesView& second,
                            Quantity quantity);

std::vector<double> predict(const Compute& compute, const Model& model, const Coordinates& first,
                            const Coordinates& second, Quantity quantity, Restore restore);

std::vector<double> standard_deviation(const Compute& compute, const Model& model,
                                       const Coordinates& first, const Coordinates& second,
                                       Quantity quantity);

Harmonics to_harmonics(const Compute& compute, const Model& model, int max_degree, Restore restore);

}  // namespace geopursuit
