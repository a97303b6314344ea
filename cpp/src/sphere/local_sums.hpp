// Kernel smoothing by linear binning: the sum of w(x, x_i) v_i around any direction x, with
// trilinear weights. The sums are kept at the corners of a cubic grid through the sphere, which has
// no pole and no seam, and vary continuously.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "support/linear_algebra.hpp"

namespace geopursuit {

class LocalSums {
 public:
  // In radians. The corners of finer cells could not be numbered.
  static constexpr double smallest_cell = 1e-9;

  LocalSums(double cell, Index channels) : cell_(cell), channels_(channels) {}

  [[nodiscard]] double cell() const { return cell_; }

  // Each takes one number for each channel. A value weighs at most 1, and 0 from two cells away.
  void add(const Vector3& direction, const double* values);
  void sums_at(const Vector3& direction, double* sums) const;

 private:
  using Corner = std::array<std::uint32_t, 3>;
  struct Slot {
    Corner corner{};
    std::int32_t number = -1;  // Of the corner's sums, if the slot is taken.
  };

  // The slot that holds a corner, or would.
  [[nodiscard]] std::size_t slot_of(const Corner& corner) const;
  void make_room();
  template <class Visit>
  void for_each_corner(const Vector3& direction, const Visit& visit) const;

  double cell_;
  Index channels_;
  // A hash table with linear probing. The standard one misses the cache three times as often.
  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::vector<double> sums_;
};

}  // namespace geopursuit
