// The noise of the data, as the matrix W that whitens it: W' W is the inverse of its covariance.
//
// W is block diagonal, with the operator's blocks of rows. So noise may be correlated within a
// block, such as an arc of an orbit, and a solver still never holds more than a block of an image.
#pragma once

#include <memory>
#include <utility>

#include "forward/operator.hpp"

namespace geopursuit {

class Noise {
 public:
  Noise() = default;
  Noise(const Noise&) = delete;
  Noise& operator=(const Noise&) = delete;
  virtual ~Noise() = default;

  // Multiply one block's values by W and by W'.
  virtual void whiten(const Operator::Block& block, double* values) const = 0;
  virtual void whiten_transposed(const Operator::Block& block, double* values) const = 0;

  // The diagonal D that stands in for W in samples and preconditioners.
  [[nodiscard]] virtual Vector row_weights(Index first, Index count) const = 0;
  // A bound on |W x| / |D x|.
  [[nodiscard]] virtual double largest_amplification() const = 0;
  // Whether W filters consecutive rows of a track.
  [[nodiscard]] virtual bool is_along_track() const { return false; }
};

// Each row has its own standard deviation.
class IndependentNoise final : public Noise {
 public:
  // One over each standard deviation, or nothing if all are 1.
  explicit IndependentNoise(Vector weights = {}) : weights_(std::move(weights)) {}

  void whiten(const Operator::Block& block, double* values) const override {
    if (weights_.size() == 0) return;
    Vector::Map(values, block.count).array() *= weights_.segment(block.row, block.count).array();
  }
  void whiten_transposed(const Operator::Block& block, double* values) const override {
    whiten(block, values);
  }
  [[nodiscard]] Vector row_weights(Index first, Index count) const override {
    if (weights_.size() == 0) return Vector::Ones(count);
    return weights_.segment(first, count);
  }
  [[nodiscard]] double largest_amplification() const override { return 1; }

 private:
  Vector weights_;
};

// Other noise, with a further factor on each whitened row.
class ScaledNoise final : public Noise {
 public:
  ScaledNoise(std::shared_ptr<const Noise> base, Vector factors)
      : base_(std::move(base)), factors_(std::move(factors)) {}

  void whiten(const Operator::Block& block, double* values) const override {
    base_->whiten(block, values);
    factors_.whiten(block, values);
  }
  void whiten_transposed(const Operator::Block& block, double* values) const override {
    factors_.whiten(block, values);
    base_->whiten_transposed(block, values);
  }
  [[nodiscard]] Vector row_weights(Index first, Index count) const override {
    return base_->row_weights(first, count).cwiseProduct(factors_.row_weights(first, count));
  }
  // Rows that are correlated must share their factor.
  [[nodiscard]] double largest_amplification() const override {
    return base_->largest_amplification();
  }
  [[nodiscard]] bool is_along_track() const override { return base_->is_along_track(); }

 private:
  std::shared_ptr<const Noise> base_;
  IndependentNoise factors_;
};

}  // namespace geopursuit
