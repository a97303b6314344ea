#include "problem/sensitivity.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

#include "prior/layers.hpp"
#include "problem/tuning.hpp"
#include "sphere/geometry.hpp"
#include "sphere/legendre.hpp"

namespace geopursuit {
namespace {

constexpr double underflowing = 1e-100;  // Its square is still a normal number.

Vector3 direction_of_row(const Stations& stations, Index row) {
  return stations.position(row) / stations.radius[row];
}

// By the addition theorem, the orders of one row sum to a Legendre polynomial of the angle between
// its ends.
void add_row_gains(const RowSet& set, Index row, Vector& gains) {
  const Stations& first = set.ends.front();
  const Stations& second = set.ends.back();
  const double cosine = direction_of_row(first, row).dot(direction_of_row(second, row));
  double near = first.weight[row];
  double far = set.ends.size() == 2 ? second.weight[row] : 0;
  double legendre = 1;
  double previous = 0;
  for (int degree = 0; degree < gains.size() && std::abs(near) + std::abs(far) > underflowing;
       ++degree) {
    near /= first.radius[row];
    far /= second.radius[row];
    const double energy = std::max(0.0, square(near) + square(far) + 2 * near * far * legendre);
    gains[degree] += set.functional.gain(degree) * energy / (4 * pi);
    previous = std::exchange(legendre, next_legendre(degree, cosine, legendre, previous));
  }
}

// At such degrees the ends of a difference are independent.
void add_far_gains(const RowSet& set, Index row, Vector& gains) {
  for (const Stations& end : set.ends) {
    for (Index step = 0; step < gains.size(); ++step) {
      const double degree =
          tuning::tabulated_degrees * std::exp(tuning::far_degree_step * static_cast<double>(step));
      gains[step] += set.functional.gain(std::floor(degree)) * square(end.weight[row]) *
                     std::pow(std::max(end.radius[row], 1.0), -2 * degree) / (4 * pi);
    }
  }
}

// The area of those cells of a Reuter-like partition that hold a point, and their number.
std::pair<double, Index> occupied_cells(const std::vector<Eigen::Vector2d>& angles, double size) {
  const double bands = std::ceil(pi / size);
  std::vector<std::int64_t> cells;
  cells.reserve(angles.size());
  for (const Eigen::Vector2d& angle : angles) {
    const double band = std::min(std::floor(angle[1] * bands), bands - 1);
    const double around = std::ceil(2 * bands * std::sin(pi * (band + 0.5) / bands));
    cells.push_back(std::llround(band * 4 * bands + std::floor(angle[0] * around)));
  }
  std::ranges::sort(cells);
  const Index count = std::ranges::unique(cells).begin() - cells.begin();
  return {static_cast<double>(count) * square(pi / bands), count};
}

}  // namespace

Sensitivity::Sensitivity(const WhitenedOperator& forward, const Penalty& penalty, Campaign campaign)
    : penalty_(penalty),
      gains_(Vector::Zero(tuning::tabulated_degrees)),
      far_gains_(Vector::Zero(tuning::far_degrees)),
      lowest_radius_(std::numeric_limits<double>::max()) {
  for (Index index = 0; index < std::ssize(forward.plain().sets()); ++index) {
    const RowSet& set = forward.plain().sets()[index];
    const Vector weights =
        forward.noise().largest_amplification() * forward.row_weights_of_set(index);
    const RowSet sample = forward.sample_of_set(index, tuning::gain_sample);
    for (Index row = 0; row < sample.size(); ++row) {
      add_row_gains(sample, row, gains_);
      add_far_gains(sample, row, far_gains_);
    }
    for (const Stations& end : set.ends) {
      const double energy =
          static_cast<double>(set.ends.size()) * end.weight.cwiseProduct(weights).squaredNorm();
      envelopes_.push_back({set.functional, energy, end.radius.minCoeff()});
      lowest_radius_ = std::min(lowest_radius_, envelopes_.back().radius);
    }
  }
  const bool is_survey = campaign == Campaign::survey;
  measure_coverage(forward, is_survey ? tuning::finest_survey_cell : tuning::finest_cell);
  is_fine_survey_ = is_survey && spacing_ < tuning::widest_fine_spacing &&
                    forward.stored_rows() >= tuning::fewest_survey_rows;
}

// Cells shrink until the occupied ones hold only a few points each.
void Sensitivity::measure_coverage(const WhitenedOperator& forward, double finest_cell) {
  std::vector<Eigen::Vector2d> angles;
  for (Index set = 0; set < std::ssize(forward.plain().sets()); ++set) {
    const RowSet sample = forward.sample_of_set(set, tuning::coverage_sample);
    for (Index row = 0; row < sample.size(); ++row) {
      const Vector3 direction = direction_of_row(sample.ends.front(), row);
      angles.emplace_back(longitude_of(direction) / 360 + 0.5, 0.5 - latitude_of(direction) / 180);
    }
  }
  double size = 2 * std::sqrt(4 * pi / static_cast<double>(angles.size()));
  Index cells = 0;
  while (tuning::points_per_cell * cells < std::ssize(angles) && size > finest_cell) {
    const auto [area, count] = occupied_cells(angles, size);
    coverage_ = std::min(1.0, area / (4 * pi));
    cells = count;
    size /= tuning::cell_shrinkage;
  }
  spacing_ = std::sqrt(4 * pi * coverage_ / static_cast<double>(forward.stored_rows()));
}

double Sensitivity::gain(int degree) const {
  if (degree < tuning::tabulated_degrees || !is_fine_survey_) {
    return gains_[std::min(degree, tuning::tabulated_degrees - 1)];
  }
  const double steps =
      std::log(static_cast<double>(degree) / tuning::tabulated_degrees) / tuning::far_degree_step;
  return far_gains_[std::min<Index>(std::llround(steps), far_gains_.size() - 1)];
}

double Sensitivity::largest_scale() const {
  if (!is_fine_survey_) return largest_learnt_scale;
  return 1 - std::clamp(tuning::least_depth_by_spacing * spacing_, least_pursued_depth,
                        1 - largest_learnt_scale);
}

double Sensitivity::largest_gain(int degree) const {
  double total = 0;
  for (const auto& [functional, energy, radius] : envelopes_) {
    total += energy * functional.gain(degree) * std::pow(radius, -2.0 * degree - 2);
  }
  return total / (4 * pi);
}

Profile Sensitivity::profile(Family family, double scale, double regularization) const {
  const int stride = std::max(1, static_cast<int>(tuning::profile_step / (1 - scale)));
  const double decay = std::pow(scale, stride);
  std::vector<double> running;
  double total = std::numeric_limits<double>::min();
  double first = 0;
  double second = 0;
  double growth = 0;
  double penalty = 0;
  double power = 1;
  const auto end = static_cast<int>(1 - tuning::profile_length / std::log(scale));
  for (int degree = 0; degree <= end; degree += stride) {
    const double inner = family == Family::wavelet ? square(power) : 0;
    const double penalty_gain = regularization * penalty_.weight(degree);
    const double weight = (2 * degree + 1) * (local_gain(degree) + penalty_gain);
    const double energy = weight * square(power - inner);
    running.push_back(total += energy);
    first += energy * degree;
    second += energy * square(degree);
    growth += weight * (power - inner) * (power - 2 * inner) * degree;
    penalty += (2 * degree + 1) * square(power - inner) * penalty_gain;
    power *= decay;
  }
  const auto last =
      std::ranges::lower_bound(running, tuning::profile_share * total) - running.begin();
  return {.rms_degree = std::sqrt(second / total + tuning::least_degree_variance),
          .degree_deviation = std::sqrt(std::max(0.0, second / total - square(first / total)) +
                                        tuning::least_degree_variance),
          .growth = growth / total,
          .penalty_share = penalty / total,
          .last_degree = stride * static_cast<int>(last)};
}

}  // namespace geopursuit
