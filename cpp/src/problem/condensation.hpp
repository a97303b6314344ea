// Many rows from orbit as a few that have the same misfit, to far below the noise.
//
// Each cell of neighbouring rows keeps its skeleton, whose noise is correlated. One more row, which
// no field reaches, holds the part of the data that no field could fit.
#pragma once

#include <optional>

#include "problem/misfit.hpp"

namespace geopursuit {

// The noise must be independent. Nothing, if no set would shrink by much.
std::optional<Misfit> condensed(const Misfit& misfit);

}  // namespace geopursuit
