#include "pursuit/landscape.hpp"

#include <algorithm>

#include "atoms/sobolev.hpp"
#include "sphere/legendre.hpp"
#include "sphere/ring_transform.hpp"

namespace geopursuit {
namespace {

constexpr double cycles_per_row = 11;  // For one source, there and back.
constexpr double negligible_power = 1e-5;
constexpr double highest_degree = 300;

std::vector<Source> weighted_sources(const Expansion& expansion) {
  std::vector<Source> sources;
  for (Index place = 0; place < expansion.size(); ++place) {
    for (const Source& source : expansion.fields[place].sources) {
      sources.push_back({source.position, expansion.coefficients[place] * source.weight});
    }
  }
  return sources;
}

}  // namespace

struct Landscape::Parts {
  Parts(const Compute& compute, const Expansion& expansion, int degree)
      : sources(weighted_sources(expansion)),
        positions(positions_of(sources)),
        at_sources(compute, positions, degree, 1e-12),
        of_sources(at_sources.adjoint(weights_of(sources))),
        of_terms(Spectrum::Zero(spectrum_size(degree))) {
    for (Index place = 0; place < expansion.size(); ++place) {
      add_terms(of_terms, expansion.fields[place].terms, expansion.coefficients[place]);
    }
  }

  std::vector<Source> sources;
  Points positions;
  RingTransform at_sources;
  Spectrum of_sources;
  Spectrum of_terms;
};

Landscape::Landscape(const Approximation& approximation, const Sensitivity& sensitivity)
    : forward_(approximation.forward()), regularization_(approximation.regularization()) {
  const Expansion& expansion = approximation.expansion();
  int term_degree = 0;
  double scale = 0.5;
  for (const Field& field : expansion.fields) {
    term_degree = std::max(term_degree, field.term_degree());
    scale = std::max(scale, field.largest_scale());
  }
  // With room for the sharpest source to rise.
  const double decay = std::log(std::pow(scale, 0.8) / sensitivity.lowest_radius());
  const double needed = std::max<double>(term_degree, std::log(negligible_power) / decay);
  if (needed <= highest_degree) {
    const auto degree = static_cast<int>(needed);
    const double saving = static_cast<double>(weighted_sources(expansion).size()) *
                          (cycles_per_row * static_cast<double>(forward_.rows()) -
                           5 * RingTransform::ring_cost(degree));
    if (saving > 0)
      transform_ = std::make_unique<SpectralOperator>(forward_, degree, Accuracy::fast);
    sources_by_spectrum_ = transform_ && saving > 2 * transform_->cost() + 100 * square(degree);
  }
  if (!sources_by_spectrum_) {
    transform_.reset();
    transform_ = std::make_unique<SpectralOperator>(forward_, term_degree, Accuracy::fast);
  }
  data_ =
      approximation.residual() + image(Parts(forward_.compute(), expansion, transform_->degree()));
}

Vector Landscape::image(const Parts& parts) const {
  if (sources_by_spectrum_) return transform_->apply(parts.of_terms + parts.of_sources);
  return transform_->apply(parts.of_terms) + forward_.apply({.sources = parts.sources});
}

Landscape::Slopes Landscape::at(const Expansion& expansion) const {
  const Compute& compute = forward_.compute();
  const Parts parts(compute, expansion, transform_->degree());
  const Index count = parts.positions.cols();
  const Vector residual = data_ - image(parts);
  const Spectrum correlation = transform_->adjoint(residual);
  const Spectrum penalty_of_terms = regularization_ * sobolev_weighted(parts.of_terms);

  Eigen::Matrix4Xd between(4, count);
  compute.for_each_range(count, 32, [&](Index first, Index size) {
    for (Index source = first; source < first + size; ++source) {
      between.col(source) = sobolev_jet(compute, parts.sources, parts.positions.col(source));
    }
  });
  Slopes slopes{.objective = residual.squaredNorm() +
                             penalty_of_terms.dot(parts.of_terms + 2 * parts.of_sources) +
                             regularization_ * weights_of(parts.sources).dot(between.row(0)),
                .atoms = Vector::Zero(expansion.size()),
                .sources = -regularization_ * between};

  Spectrum on_sources = -penalty_of_terms;
  if (sources_by_spectrum_) {
    on_sources += correlation;
  } else {
    slopes.sources += forward_.correlate(residual, parts.positions);
  }
  const std::array<Spectrum, 3> derivatives = differentiate(on_sources);
  Matrix values(count, 4);
  compute.for_each(4, [&](Index part) {
    values.col(part) = parts.at_sources.synthesize(part == 0 ? on_sources : derivatives[part - 1]);
  });
  slopes.sources += values.transpose();

  const Spectrum on_terms =
      correlation - penalty_of_terms - regularization_ * sobolev_weighted(parts.of_sources);
  Index next_source = 0;
  for (Index place = 0; place < expansion.size(); ++place) {
    for (const Source& source : expansion.fields[place].sources) {
      slopes.atoms[place] += source.weight * slopes.sources(0, next_source++);
    }
    for (const Term& term : expansion.fields[place].terms) {
      slopes.atoms[place] += term.weight * on_terms[position_of(term.degree, term.order)];
    }
  }
  return slopes;
}

}  // namespace geopursuit
