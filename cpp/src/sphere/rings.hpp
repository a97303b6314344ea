// Finds the structure that the ring transform uses: points of equal z and |x|, their spacing in
// longitude, and their mirror images across the equator. A point with no neighbour is a ring of
// one.
#pragma once

#include <array>
#include <complex>
#include <memory>
#include <optional>
#include <vector>

#include "sphere/degree_sums.hpp"
#include "sphere/transform.hpp"
#include "support/fourier.hpp"

namespace geopursuit {

inline constexpr Index shortest_fourier_ring = 8;

struct Ring {
  Index first = 0;  // Of its places in the lists of `Rings`.
  Index end = 0;
  std::complex<double> anchor{};  // x + i y of its first point.

  [[nodiscard]] GEOPURSUIT_VECTORIZED Index size() const { return end - first; }
};

struct RingPair {
  Circle circle;
  std::array<Ring, 2> sides;  // At z, and at -z, where it may be empty.
  // Present if each point is its ring's anchor times a root of this plan, and the FFT pays.
  std::shared_ptr<const Fourier> fourier;
};

struct Rings {
  // Neighbours in this order need about the same degrees and orders.
  std::vector<RingPair> pairs;
  // For each place, the index of its point, and of its root if it has one.
  Eigen::Matrix<Index, Eigen::Dynamic, 1> origins;
  Eigen::VectorXi roots;
};

Rings find_rings(const Compute& compute, const Points& points, int degree, double negligible);

// The same for a grid that runs row by row, without looking at each point. `meridian` holds the
// rows' points at longitude 0, and `equator` the columns' directions. Nothing if no FFT pays.
std::optional<Rings> rings_of_grid(const Compute& compute, const Points& meridian,
                                   const Points& equator, int degree);

// Of the sum over orders on a ring, in processor cycles, roughly.
double horner_cost(Index points, int order);
double fourier_cost(Index points, Index length, int order);

}  // namespace geopursuit
