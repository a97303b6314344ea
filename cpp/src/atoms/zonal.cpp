#include "atoms/zonal.hpp"

#include "sphere/geometry.hpp"

namespace geopursuit {

std::optional<Zonal> Zonal::of(const Atom& atom) {
  const auto from = [&](const auto& zonal) {
    return Zonal{family_of(atom), direction_at(zonal.longitude, zonal.latitude), zonal.scale};
  };
  if (const auto* kernel = std::get_if<Kernel>(&atom)) return from(*kernel);
  if (const auto* wavelet = std::get_if<Wavelet>(&atom)) return from(*wavelet);
  return std::nullopt;
}

Atom Zonal::atom() const {
  const double longitude = longitude_of(direction);
  const double latitude = latitude_of(direction);
  if (family == Family::wavelet) return Wavelet{longitude, latitude, scale};
  return Kernel{longitude, latitude, scale};
}

Source Zonal::source(int index, double weight) const {
  return index == 0 ? Source{centre(), weight} : Source{square(scale) * direction, -weight};
}

Field Zonal::field(double weight) const {
  Field result;
  for (int index = 0; index < source_count(); ++index) {
    result.sources.push_back(source(index, weight));
  }
  return result;
}

double Zonal::l2_norm() const {
  // The sum of (2 n + 1) q^n from n = 1. Degree 0 would only cancel in a wavelet.
  const auto series = [](double q) { return q * (3 - q) / square(1 - q); };
  const double h = scale;
  const double energy = family == Family::wavelet
                            ? series(h * h) - 2 * series(h * h * h) + series(square(h * h))
                            : 1 + series(h * h);
  return std::sqrt(energy / (4 * pi));
}

}  // namespace geopursuit
