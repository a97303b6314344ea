// Eigen's matrix product, compiled once for each instruction set. No Eigen type crosses this
// header, because each copy has an Eigen namespace of its own (see avx2_copies.cpp).
#pragma once

#include <cstddef>

namespace geopursuit {

// result += factor * left * right, on column-major storage. At most one side is transposed.
struct ProductCall {
  struct Operand {
    const double* data;
    std::ptrdiff_t stride;
    bool transposed;
  };
  double* result;
  std::ptrdiff_t result_stride;
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
  std::ptrdiff_t depth;
  double factor;
  Operand left;
  Operand right;
};

void baseline_product(const ProductCall& call);
void avx2_product(const ProductCall& call);

}  // namespace geopursuit
