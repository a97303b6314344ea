// Where and what the stations of a survey measure. Its rows are numbered through all sets.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "forward/rows.hpp"
#include "sphere/transform.hpp"

namespace geopursuit {

enum class Place {
  ground,     // Its stations trace the ground.
  air,        // Over the ground that other sets trace, or else over the ellipsoid.
  space,      // Over the reference sphere, unless other sets say better.
  reference,  // No measurements: they state that a reference field is right.
};

constexpr auto names(Place /*tag*/) { return std::array{"ground", "air", "space", "reference"}; }

struct StationSet {
  Observable quantity;
  Coordinates first;
  Coordinates second;
  Place place;
  std::vector<double> time{};
  std::vector<int> line{};  // From 0. Without any, the set is one line.

  [[nodiscard]] StationSet subset(const std::vector<Index>& rows) const;
  [[nodiscard]] RowSet rows(const Compute& compute, const Body& body) const {
    return make_rows(compute, first, second, quantity, body);
  }
};

// A column of X for each of these sets, which is 1 in its rows.
Matrix level_columns(std::span<const StationSet> sets, const std::vector<Index>& chosen);

class Network {
 public:
  Network(const Compute& compute, std::span<const StationSet> sets, const Body& body);

  [[nodiscard]] const Body& body() const { return body_; }
  [[nodiscard]] const std::vector<RowSet>& sets() const { return sets_; }
  [[nodiscard]] Index size() const { return positions_.cols(); }
  [[nodiscard]] Index set_of(Index row) const;
  [[nodiscard]] auto rows_of(Index set) const {
    return Eigen::seqN(first_rows_[set], sets_[set].size());
  }
  [[nodiscard]] Index first_row(Index set) const { return first_rows_[set]; }
  [[nodiscard]] bool is_aloft(Index set) const { return places_[set] != Place::ground; }
  [[nodiscard]] bool has(Place place) const;

  // Of a set that has times.
  [[nodiscard]] double time(Index row) const { return times_[row]; }
  [[nodiscard]] int line(Index row) const { return lines_[row]; }
  // Its rows by their lines, and then by their times.
  [[nodiscard]] const std::vector<Index>& along_lines(Index set) const { return orders_[set]; }
  // 0 for a set without times.
  [[nodiscard]] Index line_count(Index set) const {
    return orders_[set].empty() ? 0 : lines_[orders_[set].back()] + 1;
  }

  // Of each row's first end.
  [[nodiscard]] const Points& positions() const { return positions_; }
  [[nodiscard]] Points directions() const { return positions_.colwise().normalized(); }

 private:
  Body body_;
  std::vector<RowSet> sets_;
  std::vector<Index> first_rows_;
  std::vector<Place> places_;
  Points positions_;
  std::vector<double> times_;
  std::vector<int> lines_;
  std::vector<std::vector<Index>> orders_;
};

}  // namespace geopursuit
