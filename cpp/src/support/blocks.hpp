// Loops over a block of values that fits the cache. They are inline so that Compute::vectorized
// reaches them.
#pragma once

#include <array>

#include "support/compute.hpp"

namespace geopursuit {

inline constexpr Index block_capacity = 512;

using BlockValues = std::array<double, block_capacity>;

GEOPURSUIT_VECTORIZED double dot(const double* left, const double* right, Index count) {
  Quad totals[4] = {};
  Index index = 0;
  for (; index + 16 <= count; index += 16) {
    for (Index quad = 0; quad < 4; ++quad) {
      totals[quad] += quad_at(left + index + 4 * quad) * quad_at(right + index + 4 * quad);
    }
  }
  for (; index + 4 <= count; index += 4)
    totals[0] += quad_at(left + index) * quad_at(right + index);
  const Quad lanes = (totals[0] + totals[1]) + (totals[2] + totals[3]);
  double total = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
  for (; index < count; ++index) total += left[index] * right[index];
  return total;
}

// Adds the products of two vectors with each of four columns, in one pass.
GEOPURSUIT_VECTORIZED void add_products(const double* first, const double* second,
                                        const std::array<BlockValues, 4>& columns, Index count,
                                        double* first_sums, double* second_sums) {
  Quad with_first[4] = {};
  Quad with_second[4] = {};
  const Index whole = count / 4 * 4;
  for (Index row = 0; row < whole; row += 4) {
    for (Index column = 0; column < 4; ++column) {
      with_first[column] += quad_at(first + row) * quad_at(&columns[column][row]);
      with_second[column] += quad_at(second + row) * quad_at(&columns[column][row]);
    }
  }
  std::array<double, 32> lanes;
  for (Index column = 0; column < 4; ++column) {
    store_quad(&lanes[4 * column], with_first[column]);
    store_quad(&lanes[16 + 4 * column], with_second[column]);
  }
  for (Index column = 0; column < 4; ++column) {
    first_sums[column] += sum_of_quad(&lanes[4 * column]);
    second_sums[column] += sum_of_quad(&lanes[16 + 4 * column]);
    for (Index row = whole; row < count; ++row) {
      first_sums[column] += first[row] * columns[column][row];
      second_sums[column] += second[row] * columns[column][row];
    }
  }
}

}  // namespace geopursuit
