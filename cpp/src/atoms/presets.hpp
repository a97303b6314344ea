#pragma once

#include "geopursuit/dictionary.hpp"

namespace geopursuit {

// In the order of a Spectrum.
Dictionary harmonics_up_to(int max_degree);

}  // namespace geopursuit
