#include "search/spectral_view.hpp"

namespace geopursuit {

Spectrum SpectralView::numerators(const Approximation& approximation) {
  const Expansion& expansion = approximation.expansion();
  if (revision_ != approximation.revision()) {
    revision_ = approximation.revision();
    field_ = Spectrum::Zero(spectrum_size(degree()));
    coefficients_.resize(0);
  }
  Vector change = expansion.coefficients;
  change.head(coefficients_.size()) -= coefficients_;
  field_ += spectrum_of(approximation.forward().compute(), expansion.combination(change), degree());
  coefficients_ = expansion.coefficients;
  return transform_.adjoint(approximation.target()) -
         approximation.regularization() * approximation.problem().penalty().weighted(field_);
}

double SpectralView::penalty_beyond(const Approximation& approximation) const {
  const double within = approximation.regularization() *
                        field_.dot(approximation.problem().penalty().weighted(field_));
  return approximation.objective() - approximation.misfit() - within;
}

// u(d) = <e, d> - <sum <e_k, e> q_k, T d>, over the earlier members k.
SpectralView::Deflation SpectralView::deflation(const Approximation& approximation,
                                                Index member) const {
  const OrthogonalBasis& basis = approximation.basis();
  Vector earlier_part = Vector::Zero(approximation.forward().stored_rows());
  basis.subtract(basis.products().col(member).head(member), earlier_part);
  const Field function = approximation.combination(basis.combinations().col(member));
  const Spectrum spectrum = spectrum_of(approximation.forward().compute(), function, degree());
  return {transform_.adjoint(basis.images().col(member)),
          approximation.problem().penalty().weighted(spectrum) + transform_.adjoint(earlier_part)};
}

}  // namespace geopursuit
