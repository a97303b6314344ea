// The dictionaries of Schneider and Michel's experiments.
#include "atoms/presets.hpp"

#include <initializer_list>

#include "sphere/grids.hpp"

namespace geopursuit {
namespace {

void add_slepians(Dictionary& atoms) {
  constexpr int band_limit = 5;
  for (const double cap_radius : {45, 90}) {
    for (const double longitude : {0, 90, 180, 270}) {
      for (const double latitude : {90, 0, -90}) {
        for (const double spin : {0, 90, 180, 270}) {
          for (int index = 0; index < spectrum_size(band_limit); ++index) {
            atoms.emplace_back(Slepian{longitude, latitude, cap_radius, spin, index, band_limit});
          }
        }
      }
    }
  }
}

template <class ZonalAtom>
void add_shells(Dictionary& atoms, const Coordinates& centres,
                std::initializer_list<double> scales) {
  for (const double scale : scales) {
    for (std::size_t point = 0; point < centres.size(); ++point) {
      atoms.emplace_back(ZonalAtom{centres.longitude[point], centres.latitude[point], scale});
    }
  }
}

Dictionary preset(int max_degree, int gamma, std::initializer_list<double> scales) {
  Dictionary atoms = harmonics_up_to(max_degree);
  add_slepians(atoms);
  const Coordinates centres = ReuterGrid(gamma, ReuterGrid::Equator::one_short).coordinates(1);
  add_shells<Kernel>(atoms, centres, scales);
  add_shells<Wavelet>(atoms, centres, scales);
  return atoms;
}

}  // namespace

Dictionary harmonics_up_to(int max_degree) {
  Dictionary atoms;
  for (int degree = 0; degree <= max_degree; ++degree) {
    for (int order = -degree; order <= degree; ++order) atoms.emplace_back(Harmonic{degree, order});
  }
  return atoms;
}

Dictionary starting_dictionary() { return preset(100, 10, {0.94}); }

Dictionary manual_dictionary() {
  return preset(25, 60, {0.75, 0.80, 0.85, 0.89, 0.91, 0.93, 0.94, 0.95, 0.96, 0.97});
}

}  // namespace geopursuit
