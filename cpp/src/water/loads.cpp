#include "water/loads.hpp"

#include <algorithm>

#include "forward/quantity.hpp"
#include "model/stokes.hpp"
#include "sphere/grids.hpp"

namespace geopursuit {

Spectrum heights_of(const Harmonics& field) {
  return scaled_by_degree(spectrum_of(field), [&](int degree) {
    return water_per_potential({field.radius, field.gm}, degree);
  });
}

Harmonics stokes_of(const Spectrum& heights, const Body& body) {
  Harmonics field = harmonics_of(
      scaled_by_degree(heights, [&](int degree) { return 1 / water_per_potential(body, degree); }),
      body);
  field.normal_shares.emplace();
  return field;
}

std::vector<Harmonics> fields_of_volumes(const Compute& compute, std::span<const double> longitude,
                                         std::span<const double> latitude,
                                         const Eigen::Ref<const Matrix>& volumes, int degree) {
  const Points places = on_ellipsoid(directions_at(longitude, latitude));
  const auto transform = make_transform(compute, places, degree, Accuracy::fast);
  std::vector<Harmonics> fields(volumes.cols());
  compute.for_each(volumes.cols(), [&](Index column) {
    fields[column] = stokes_of(transform->adjoint(volumes.col(column) / square(earth_radius)),
                               {earth_radius, earth_gm});
  });
  return fields;
}

Matrix balanced_by_sea(const Masses& masses, std::span<const Harmonics> fields,
                       bool has_degree_one) {
  Vector weights = Vector::Zero(masses.size());
  weights(masses.of(Masses::sharp)) = masses.mascons().at_sea();
  const Spectrum sea = masses.image(weights);
  Matrix spectra(sea.size(), std::ssize(fields));
  for (Index month = 0; month < spectra.cols(); ++month) {
    const Spectrum heights = resized(heights_of(fields[month]), masses.degree());
    spectra.col(month) = heights - sea * (sea[0] > 0 ? heights[0] / sea[0] : 0);
  }
  spectra.topRows(has_degree_one ? 1 : spectrum_size(1)).setZero();
  return spectra;
}

Matrix weights_at_sea(const Compute& compute, const Mascons& mascons,
                      std::span<const Harmonics> fields) {
  const int degree = std::ranges::max(fields, {}, &Harmonics::max_degree).max_degree;
  const auto transform = make_transform(compute, mascons.centres(), degree, Accuracy::fast);
  const Vector areas = mascons.node_area() * mascons.at_sea();
  Matrix weights(mascons.count(), std::ssize(fields));
  compute.for_each(weights.cols(), [&](Index month) {
    weights.col(month) =
        areas.cwiseProduct(transform->synthesize(resized(heights_of(fields[month]), degree)));
  });
  return weights;
}

}  // namespace geopursuit
