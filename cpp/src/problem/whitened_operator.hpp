// The operator W T, under which the noise is white. It is the only T that solvers see, so their
// formulas leave the W out.
//
// With nuisance parameters, W also projects out their whitened design. That reaches across blocks,
// so only the calls on all rows do it. Those on one block serve the pursuits and preconditioners.
#pragma once

#include <memory>
#include <span>

#include "estimation/nuisance.hpp"
#include "forward/operator.hpp"
#include "forward/spectral_operator.hpp"
#include "problem/noise.hpp"

namespace geopursuit {

// Copies share their rows.
class WhitenedOperator {
 public:
  using Block = Operator::Block;

  WhitenedOperator(Operator plain, std::shared_ptr<const Noise> noise, Nuisance nuisance = {});

  [[nodiscard]] const Operator& plain() const { return *plain_; }
  [[nodiscard]] const Noise& noise() const { return *noise_; }
  [[nodiscard]] const std::shared_ptr<const Noise>& shared_noise() const { return noise_; }
  [[nodiscard]] const Nuisance& nuisance() const { return *nuisance_; }
  [[nodiscard]] const Compute& compute() const { return plain_->compute(); }
  [[nodiscard]] const std::vector<Block>& blocks() const { return plain_->blocks(); }
  // The length of an image. Statistics count Misfit::observations instead.
  [[nodiscard]] Index stored_rows() const { return plain_->stored_rows(); }
  [[nodiscard]] auto rows_of(Index set) const {
    return Eigen::seqN(plain_->first_row(set), plain_->sets()[set].size());
  }

  [[nodiscard]] WhitenedOperator with_noise(std::shared_ptr<const Noise> noise) const;
  // With a factor on each whitened row.
  [[nodiscard]] WhitenedOperator scaled(Vector factors) const;

  [[nodiscard]] Vector whitened(Vector values) const;
  [[nodiscard]] Vector transposed_whitened(Vector values) const;
  // What the nuisance parameters leave of values that are whitened already.
  [[nodiscard]] Vector eliminated(Vector values) const {
    return elimination_->remainder(std::move(values));
  }

  // Those that explain most of values that are not whitened, with a column for each group, and
  // what the noise adds to their variances.
  [[nodiscard]] Matrix nuisance_parameters(Vector values) const {
    return elimination_->parameters(decorrelated(std::move(values)));
  }
  [[nodiscard]] Vector nuisance_variances(Index group) const {
    return elimination_->covariance(group).diagonal();
  }

  // About `count` rows whose Gram matrices estimate this operator's.
  [[nodiscard]] WhitenedOperator sample(Index count) const;
  // The same of one set. The noise's row weights are part of the stations'.
  [[nodiscard]] RowSet sample_of_set(Index set, Index count) const;
  [[nodiscard]] Vector row_weights() const { return noise_->row_weights(0, stored_rows()); }
  [[nodiscard]] Vector row_weights_of_set(Index set) const;

  // As those of Operator.
  void image(const Block& block, const Field& field, double* values) const;
  void image_jets(const Block& block, const Zonal& zonal, const Eigen::Matrix3d& frame,
                  std::array<BlockValues, 4>& columns) const;
  [[nodiscard]] Vector apply(const Field& field) const { return whitened(plain_->apply(field)); }
  [[nodiscard]] Eigen::Matrix4Xd correlate(const Vector& values, const Points& positions) const {
    return plain_->correlate(transposed_whitened(values), positions);
  }

  // |T f|^2 for each field.
  [[nodiscard]] Vector squared_norms(std::span<const Field> fields) const;
  // The lower triangle of <T f_i, T f_j>.
  [[nodiscard]] Matrix gram(std::span<const Field> fields) const;

 private:
  void set_noise(std::shared_ptr<const Noise> noise);
  [[nodiscard]] Vector decorrelated(Vector values) const;
  [[nodiscard]] Vector harmonic_norms(const std::vector<Term>& terms) const;

  std::shared_ptr<const Operator> plain_;
  std::shared_ptr<const Noise> noise_;
  std::shared_ptr<const Nuisance> nuisance_;
  std::shared_ptr<const Elimination> elimination_;
};

// The same on spectra, as SpectralOperator.
class WhitenedTransform {
 public:
  WhitenedTransform(const WhitenedOperator& forward, int degree, Accuracy accuracy)
      : forward_(forward),
        transform_(std::make_shared<SpectralOperator>(forward.plain(), degree, accuracy)) {}

  // The same rows under other noise.
  [[nodiscard]] WhitenedTransform under(const WhitenedOperator& forward) const {
    WhitenedTransform copy = *this;
    copy.forward_ = forward;
    return copy;
  }

  [[nodiscard]] const WhitenedOperator& forward() const { return forward_; }
  [[nodiscard]] const SpectralOperator& plain() const { return *transform_; }

  [[nodiscard]] int degree() const { return transform_->degree(); }
  [[nodiscard]] double cost() const { return transform_->cost(); }

  [[nodiscard]] Vector apply(const Spectrum& spectrum) const {
    return forward_.whitened(transform_->apply(spectrum));
  }
  [[nodiscard]] Spectrum adjoint(Vector values) const {
    return transform_->adjoint(forward_.transposed_whitened(std::move(values)));
  }

 private:
  WhitenedOperator forward_;
  std::shared_ptr<const SpectralOperator> transform_;
};

}  // namespace geopursuit
