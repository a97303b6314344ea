#include "support/product_kernel.hpp"

#include <Eigen/Core>

namespace geopursuit {

#ifdef GEOPURSUIT_AVX2_COPY
void avx2_product(const ProductCall& call) {
#else
void baseline_product(const ProductCall& call) {
#endif
  using Stride = Eigen::OuterStride<>;
  const auto stored = [](const ProductCall::Operand& operand, Eigen::Index rows,
                         Eigen::Index columns) {
    return Eigen::Map<const Eigen::MatrixXd, 0, Stride>(
        operand.data, operand.transposed ? columns : rows, operand.transposed ? rows : columns,
        Stride(operand.stride));
  };
  const auto left = stored(call.left, call.rows, call.depth);
  const auto right = stored(call.right, call.depth, call.columns);
  Eigen::Map<Eigen::MatrixXd, 0, Stride> result(call.result, call.rows, call.columns,
                                                Stride(call.result_stride));
  if (call.left.transposed) {
    result.noalias() += call.factor * left.transpose() * right;
  } else if (call.right.transposed) {
    result.noalias() += call.factor * left * right.transpose();
  } else {
    result.noalias() += call.factor * left * right;
  }
}

}  // namespace geopursuit
