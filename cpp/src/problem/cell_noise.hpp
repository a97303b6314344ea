// Noise that is correlated within small cells of consecutive rows.
#pragma once

#include <vector>

#include "problem/noise.hpp"

namespace geopursuit {

// A block of rows has only cells and rows of no weight, or no cells at all.
class CellNoise final : public Noise {
 public:
  explicit CellNoise(Compute compute) : compute_(std::move(compute)) {}

  // A cell comes before its rows, whose weights stand in for it.
  void add_cell(const Matrix& whitening, const Vector& weights);
  void add_row(double weight) { weights_.push_back(weight); }

  void whiten(const Operator::Block& block, double* values) const override {
    multiply(block, &Cell::plain, values);
  }
  void whiten_transposed(const Operator::Block& block, double* values) const override {
    multiply(block, &Cell::transposed, values);
  }
  [[nodiscard]] Vector row_weights(Index first, Index count) const override {
    return Vector::Map(&weights_[first], count);
  }
  [[nodiscard]] double largest_amplification() const override { return amplification_; }

 private:
  // Each matrix is cut into panels of a few rows, which lie side by side.
  struct Cell {
    Index first;
    Index size;
    Matrix plain;
    Matrix transposed;
  };

  void multiply(const Operator::Block& block, Matrix Cell::* panels, double* values) const;

  Compute compute_;
  std::vector<double> weights_;
  std::vector<Cell> cells_;
  double amplification_ = 1;
};

}  // namespace geopursuit
