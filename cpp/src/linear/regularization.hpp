// Chooses lambda by generalised cross-validation (Golub, Heath and Wahba 1979). For n observations
// and the influence matrix S, it minimises |y - S y|^2 / (1 - trace(S) / n)^2.
#pragma once

#include <string>
#include <vector>

#include "linear/regularization_path.hpp"

namespace geopursuit {

// The trials stay in `path`.
double choose_regularization(const Problem& problem, RegularizationPath& path,
                             std::vector<std::string>& warnings);

}  // namespace geopursuit
