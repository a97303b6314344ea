#include "water/masses.hpp"

#include "geopursuit/coordinates.hpp"
#include "sphere/body.hpp"
#include "water/file_constants.hpp"
#include "water/tuning.hpp"

namespace geopursuit {
namespace {

double squared_eccentricity() {
  const double flattening = ellipsoid_of_radius(earth_radius)->flattening;
  return flattening * (2 - flattening);
}

Vector area_scales(const Points& directions, Masses::Surface surface) {
  const double squared = surface == Masses::Surface::sphere ? 0 : squared_eccentricity();
  return (1 - squared) / (1 - squared * directions.row(2).transpose().array().square()).square();
}

Points places_on(Masses::Surface surface, const Points& directions) {
  return surface == Masses::Surface::sphere ? directions : on_ellipsoid(directions);
}

}  // namespace

Points on_ellipsoid(const Points& directions) {
  const double squared = squared_eccentricity();
  Points places = directions;
  for (auto place : places.colwise()) {
    place /= std::sqrt(1 - squared * square(place.z()));
    place.z() *= 1 - squared;
  }
  return places;
}

Masses::Masses(const Compute& compute, const Mascons& mascons, Surface surface)
    : mascons_(mascons),
      surface_(surface),
      size_(size_for(mascons, surface)),
      spreading_(mascons),
      smoothers_{mascons.smoother(compute, tuning::sharp_smoothing),
                 mascons.smoother(compute, tuning::broad_smoothing)},
      node_scales_(area_scales(mascons.nodes(), surface)),
      for_data_(compute, places_on(surface, mascons.nodes()), degree()),
      for_maps_(compute, places_on(surface, mascons.nodes()), map_degree()) {}

Index Masses::size_for(const Mascons& mascons, Surface surface) {
  return 2 * mascons.count() + (surface == Surface::sphere ? 0 : mascons.regions().count());
}

int Masses::map_degree() const {
  return static_cast<int>(file_constants::map_degree_ratio * degree());
}

Index Masses::group_of(Index mass) const {
  const Index count = mascons_.count();
  const Index shape = std::min<Index>(mass / count, layer);
  return shape + std::ssize(shapes) *
                     (shape == layer ? mass - 2 * count : mascons_.region_of(mass % count));
}

Vector Masses::areas() const { return mascons_.node_area() * mascons_.from_nodes(node_scales_); }

Vector Masses::averaged(Shape shape, const Vector& values) const {
  const Vector& shares = mascons_.shares();
  const Vector sums = smoother(shape) * Vector(shares.cwiseProduct(values));
  return sums.cwiseQuotient(smoother(shape) * shares);
}

double Masses::profile(Shape shape, int degree) const {
  const double width = file_constants::mass_width * mascons_.step();
  const double gaussian = std::exp(-degree * (degree + 1) * square(width) / 2);
  return shape == sharp ? gaussian : gaussian / (1 + square(degree * file_constants::broad_width));
}

Vector Masses::on_mascons(const Vector& weights) const {
  Vector sums = weights(of(sharp)) + spreading_(weights(of(broad)));
  if (surface_ == Surface::sphere) return sums;
  const Vector layers = mascons_.node_area() * weights(of(layer));
  for (Index mascon = 0; mascon < sums.size(); ++mascon)
    sums[mascon] += layers[mascons_.region_of(mascon)];
  return sums;
}

Spectrum Masses::image(const Vector& weights, const RingTransform& transform, int degree) const {
  const auto image_of = [&](Shape shape, const Vector& at_nodes) {
    return scaled_by_degree(resized(transform.adjoint(at_nodes), degree),
                            [&](int own) { return profile(shape, own); });
  };
  if (surface_ == Surface::sphere)
    return image_of(sharp, weights(of(sharp))) + image_of(broad, weights(of(broad)));
  return image_of(sharp, node_scales_.cwiseProduct(mascons_.to_nodes(on_mascons(weights))));
}

Vector Masses::weigh(const Spectrum& spectrum, const Vector& variances) const {
  const RingTransform& transform = degree_of(spectrum) > degree() ? for_maps_ : for_data_;
  const auto at_nodes = [&](Shape shape) {
    return transform.synthesize(
        scaled_by_degree(spectrum, [&](int own) { return profile(shape, own); }));
  };
  Vector products = Vector::Zero(size_);
  if (surface_ == Surface::sphere) {
    products << at_nodes(sharp), at_nodes(broad);
    return variances.cwiseProduct(products);
  }
  const Vector own = mascons_.from_nodes(node_scales_.cwiseProduct(at_nodes(sharp)));
  const Vector& shares = mascons_.shares();
  products(of(sharp)) = own;
  products(of(broad)) = shares.cwiseProduct(spreading_(own.cwiseQuotient(shares)));
  // Four sums for each region, so that neighbours need not wait for one another.
  Matrix sums = Matrix::Zero(4, of(layer).size());
  for (Index mascon = 0; mascon < own.size(); ++mascon)
    sums(mascon % 4, mascons_.region_of(mascon)) += own[mascon];
  products(of(layer)) = mascons_.node_area() * sums.colwise().sum();
  return variances.cwiseProduct(products);
}

double Masses::power(int degree, const Eigen::Vector2d& variances) const {
  return (square(profile(sharp, degree)) * variances[sharp] +
          square(profile(broad, degree)) * variances[broad]) /
         mascons_.node_area();
}

}  // namespace geopursuit
