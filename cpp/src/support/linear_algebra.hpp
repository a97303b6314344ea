#pragma once

#include <Eigen/Core>
#include <iterator>

namespace geopursuit {

using Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using MatrixView = Eigen::Ref<const Matrix>;
using Vector3 = Eigen::Vector3d;

// A value, followed by its gradient in the three coordinates of a point.
using Jet = Eigen::Vector4d;

// Keeps a division defined, and leaves room to multiply its result without overflow.
inline constexpr double tiny = 1e-280;

constexpr double square(double value) { return value * value; }

inline void append(Vector& values, const Vector& more) {
  values.conservativeResize(values.size() + more.size());
  values.tail(more.size()) = more;
}

template <class Dense, class More>
void append_columns(Dense& matrix, const More& more) {
  matrix.conservativeResize(Eigen::NoChange, matrix.cols() + more.cols());
  matrix.rightCols(more.cols()) = more;
}

}  // namespace geopursuit
