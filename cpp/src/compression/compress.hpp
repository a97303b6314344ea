// Models with fewer atoms.
#pragma once

#include "geopursuit/model.hpp"
#include "support/compute.hpp"

namespace geopursuit {

Model compress(const Compute& compute, const Model& model, double tolerance);
Model compress(const Compute& compute, const Harmonics& harmonics, double tolerance);

// A global estimate, as far as its error bars allow on the ground and at the data's radius, which
// is in units of the model's. Nothing, if that takes more atoms. The bars include the difference.
std::optional<Model> compress_estimate(const Compute& compute, const Model& estimate,
                                       double data_radius, Index most_atoms);

}  // namespace geopursuit
