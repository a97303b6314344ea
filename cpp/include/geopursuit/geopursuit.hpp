/// The whole public interface.
///
/// Bad arguments and damaged files throw std::invalid_argument, and files that cannot be read or
/// written std::filesystem::filesystem_error. The library never prints or exits, and any of its
/// functions may run in several threads at once.
#pragma once

#include "geopursuit/atoms.hpp"         // IWYU pragma: export
#include "geopursuit/coordinates.hpp"   // IWYU pragma: export
#include "geopursuit/dictionary.hpp"    // IWYU pragma: export
#include "geopursuit/fit.hpp"           // IWYU pragma: export
#include "geopursuit/harmonics.hpp"     // IWYU pragma: export
#include "geopursuit/model.hpp"         // IWYU pragma: export
#include "geopursuit/observations.hpp"  // IWYU pragma: export
#include "geopursuit/water.hpp"         // IWYU pragma: export
