#pragma once

#include "forward/operator.hpp"

namespace geopursuit {

// The library's own kernel loop over all rows, compiled without vector instructions.
void scalar_image(const Operator& forward, const Field& field, Vector& values);

}  // namespace geopursuit
