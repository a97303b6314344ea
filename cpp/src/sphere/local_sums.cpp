#include "sphere/local_sums.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace geopursuit {
namespace {

// 2^64 over the golden ratio. The high bits of a product with it are well mixed.
constexpr std::uint64_t golden_multiplier = 0x9e3779b97f4a7c15;

}  // namespace

template <class Visit>
void LocalSums::for_each_corner(const Vector3& direction, const Visit& visit) const {
  const Eigen::Array3d place = (direction.array() + 1).max(0.0) / cell_;
  const Eigen::Array3d lower = place.floor();
#pragma GCC unroll 8
  for (unsigned corner = 0; corner < 8; ++corner) {
    Corner key{};
    double weight = 1;
    for (unsigned axis = 0; axis < 3; ++axis) {
      const unsigned step = (corner >> axis) & 1U;
      key[axis] = static_cast<std::uint32_t>(lower[axis]) + step;
      weight *= 1 - std::abs(place[axis] - lower[axis] - step);
    }
    visit(key, weight);
  }
}

inline std::size_t LocalSums::slot_of(const Corner& corner) const {
  const std::uint64_t mixed =
      ((corner[0] * golden_multiplier + corner[1]) * golden_multiplier + corner[2]) *
      golden_multiplier;
  std::size_t slot =
      mixed >> static_cast<unsigned>(std::countl_zero(std::uint64_t{slots_.size()}) + 1);
  const auto is_other = [&](const Slot& own) {
    return own.number >= 0 &&
           (own.corner[0] != corner[0] || own.corner[1] != corner[1] || own.corner[2] != corner[2]);
  };
  while (is_other(slots_[slot])) slot = (slot + 1) & (slots_.size() - 1);
  return slot;
}

void LocalSums::make_room() {
  if (2 * std::ssize(sums_) <= channels_ * (std::ssize(slots_) - 16)) return;
  for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
    if (slot.number >= 0) slots_[slot_of(slot.corner)] = slot;
  }
}

void LocalSums::add(const Vector3& direction, const double* values) {
  make_room();
  for_each_corner(direction, [&](const Corner& key, double weight) {
    Slot& slot = slots_[slot_of(key)];
    if (slot.number < 0) {
      slot = {key, static_cast<std::int32_t>(std::ssize(sums_) / channels_)};
      sums_.resize(sums_.size() + channels_);
    }
    double* own = &sums_[slot.number * channels_];
    for (Index channel = 0; channel < channels_; ++channel)
      own[channel] += weight * values[channel];
  });
}

void LocalSums::sums_at(const Vector3& direction, double* sums) const {
  std::fill_n(sums, channels_, 0);
  if (sums_.empty()) return;
  for_each_corner(direction, [&](const Corner& key, double weight) {
    const Index number = slots_[slot_of(key)].number;
    if (number < 0) return;
    const double* own = &sums_[number * channels_];
    for (Index channel = 0; channel < channels_; ++channel) sums[channel] += weight * own[channel];
  });
}

}  // namespace geopursuit
