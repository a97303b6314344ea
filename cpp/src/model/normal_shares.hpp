// Whether a field is whole or disturbing, degree by degree: see Harmonics::normal_shares.
#pragma once

#include <vector>

#include "model/harmonics_view.hpp"

namespace geopursuit {

// Those that the field states, or else those that its coefficients show. They end with the last
// that is not 0, and an odd degree has the share of the one below.
std::vector<double> normal_shares_of(const HarmonicsView& harmonics);

// The shares under which a reference and the atoms that were fitted to whole data add up. The atoms
// then hold the normal field above the reference's degree.
std::vector<double> completed_shares(const Harmonics& reference);

// The disturbing part.
Harmonics without_normal_field(const Harmonics& harmonics);

}  // namespace geopursuit
