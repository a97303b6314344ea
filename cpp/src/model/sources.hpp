#pragma once

#include "atoms/zonal.hpp"
#include "geopursuit/model.hpp"
#include "sphere/geometry.hpp"

namespace geopursuit {

// Appends the kernel that has the source's field.
inline void add_kernel(Model& model, const Source& source) {
  const Zonal kernel{Family::kernel, direction_of(source.position), source.position.norm()};
  model.atoms.push_back(kernel.atom());
  model.coefficients.push_back(source.weight * kernel.l2_norm());
}

}  // namespace geopursuit
