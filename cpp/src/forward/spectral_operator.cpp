#include "forward/spectral_operator.hpp"

#include "sphere/legendre.hpp"
#include "support/large_array.hpp"

namespace geopursuit {
namespace {

Spectrum with_factors(const Spectrum& spectrum, const Functional& functional) {
  return scaled_by_degree(spectrum, [&](int degree) { return functional.factor(degree); });
}

}  // namespace

Points mirror_images(const Stations& stations) {
  auto images = large<Points>(3, stations.x.size());
  for (Index row = 0; row < images.cols(); ++row) {
    images.col(row) = stations.position(row) / square(stations.radius[row]);
  }
  return images;
}

// By the Kelvin transform: Y_nm / r^(n+1) = R_nm(p / r^2) / r.
SpectralOperator::SpectralOperator(const Operator& forward, int degree, Accuracy accuracy)
    : compute_(forward.compute()), rows_(forward.stored_rows()), degree_(degree) {
  Index row = 0;
  for (const RowSet& set : forward.sets()) {
    for (const Stations& end : set.ends) {
      Points headings = end.headings;
      if (headings.size() > 0) headings.array().rowwise() /= end.radius.array().transpose();
      ends_.push_back({row, set.functional, end.weight.cwiseQuotient(end.radius),
                       std::move(headings),
                       make_transform(compute_, mirror_images(end), degree, accuracy)});
    }
    row += set.size();
  }
}

double SpectralOperator::cost() const {
  double total = 0;
  for (const End& end : ends_) total += end.transform->cost();
  return total;
}

template <class Task>
void SpectralOperator::for_each_range(const End& end, const Task& task) const {
  compute_.for_each_range(end.weights.size(), 32768, [&](Index first, Index count) {
    task(Eigen::seqN(first, count), Eigen::seqN(end.row + first, count));
  });
}

Vector SpectralOperator::sums_at(const End& end, const Spectrum& spectrum) {
  if (end.functional.heading == Heading::none) {
    return end.transform->synthesize(with_factors(spectrum, end.functional));
  }
  // A point's mirror image turns by the same angle.
  const std::array<Spectrum, 3> gradient = differentiate(spectrum);
  Vector sums = Vector::Zero(end.weights.size());
  for (Index axis = 0; axis < 3; ++axis) {
    sums +=
        end.transform->synthesize(gradient[axis]).cwiseProduct(end.headings.row(axis).transpose());
  }
  return sums;
}

Vector SpectralOperator::apply(const Spectrum& spectrum) const {
  Vector values = Vector::Zero(rows_);
  for (const End& end : ends_) {
    const Vector sums = sums_at(end, spectrum);
    for_each_range(end, [&](const auto& own, const auto& all) {
      values(all) += end.weights(own).cwiseProduct(sums(own));
    });
  }
  return values;
}

Spectrum SpectralOperator::adjoint(const Eigen::Ref<const Vector>& values) const {
  Spectrum spectrum = Spectrum::Zero(spectrum_size(degree_));
  for (const End& end : ends_) {
    Vector weighted(end.weights.size());
    for_each_range(end, [&](const auto& own, const auto& all) {
      weighted(own) = end.weights(own).cwiseProduct(values(all));
    });
    spectrum += with_factors(end.transform->adjoint(weighted), end.functional);
  }
  return spectrum;
}

}  // namespace geopursuit
