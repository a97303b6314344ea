#include "problem/lines.hpp"

#include <algorithm>
#include <numeric>

#include "problem/tuning.hpp"
#include "sphere/point_tree.hpp"
#include "support/decompositions.hpp"
#include "support/dense.hpp"
#include "support/errors.hpp"
#include "support/statistics.hpp"

namespace geopursuit {
namespace {

// The rows of each line, in their order along it.
using Lines = std::vector<RowList>;

double angle_between(const Points& directions, Index row, Index other) {
  return (directions.col(row) - directions.col(other)).norm();
}

// The axes of the points' scatter, by rising variance.
Eigenpairs principal_axes(const Points& directions, const RowList& rows) {
  Matrix offsets = directions(Eigen::indexing::all, rows);
  const Vector3 centre = offsets.rowwise().mean();
  for (Index place = 0; place < offsets.cols(); ++place) offsets.col(place) -= centre;
  return eigenpairs_of(product_of(offsets, offsets, Transpose::right));
}

// Whether most rows' neighbours stretch one way. Those of a grid or of scattered stations do not.
// Repeated passes show it only among more neighbours.
bool has_narrow_neighbourhoods(const Points& directions) {
  const PointTree tree(directions, 16, PointTree::Halve::count);
  const Index step = 1 + directions.cols() / tuning::line_sample;
  return std::ranges::any_of(tuning::line_neighbours, [&](Index neighbours) {
    if (2 * neighbours > directions.cols()) return false;
    Vector widths(directions.cols() / step);
    for (Index index = 0; index < widths.size(); ++index) {
      RowList near;
      for (const Neighbour& each : tree.nearest(directions.col(index * step), neighbours))
        near.push_back(each.index);
      const Vector variances = principal_axes(directions, near).values;
      widths[index] = (variances[1] + tiny) / (variances[2] + tiny);
    }
    return median_of(widths) < square(tuning::narrow_neighbourhood);
  });
}

// A line ends at a jump, at a pause, and at a sharp turn. Nothing, unless most rows lie in lines.
Lines find_lines(const Points& directions, const std::vector<double>& times) {
  const Index count = directions.cols();
  if (count < 2 * tuning::shortest_found_line) return {};
  Vector steps(count - 1);
  Vector intervals = Vector::Zero(count - 1);
  for (Index row = 0; row + 1 < count; ++row) {
    steps[row] = angle_between(directions, row, row + 1);
    if (!times.empty()) intervals[row] = times[row + 1] - times[row];
  }
  const double longest_step = tuning::line_jump * median_of(steps);
  const double longest_interval = tuning::line_jump * median_of(intervals);
  Lines lines(1, {0});
  for (Index row = 1; row < count; ++row) {
    const Index reach = tuning::turn_reach;
    bool ends = steps[row - 1] > longest_step ||
                (longest_interval > 0 && intervals[row - 1] > longest_interval);
    if (!ends && std::ssize(lines.back()) > 2 * reach) {
      const Vector3 lately = directions.col(row) - directions.col(row - reach);
      const Vector3 before = directions.col(row - reach) - directions.col(row - 2 * reach);
      ends = lately.dot(before) < tuning::turn_cosine * lately.norm() * before.norm();
    }
    if (ends) lines.emplace_back();
    lines.back().push_back(row);
  }
  // Rows in any order are one long zigzag, unless their steps lead somewhere.
  Index in_lines = 0;
  for (const RowList& line : lines) {
    if (std::ssize(line) >= tuning::shortest_found_line) in_lines += std::ssize(line);
  }
  const bool are_lines = lines.size() > 1 && 2 * in_lines > count;
  return are_lines && has_narrow_neighbourhoods(directions) ? lines : Lines();
}

// Rows that are listed in no order along their line get that of its main axis.
Lines labelled_lines(const Points& directions, const StationSet& stations) {
  Lines lines(std::ranges::max(stations.line) + 1);
  for (Index row = 0; row < directions.cols(); ++row) lines[stations.line[row]].push_back(row);
  if (!stations.time.empty()) return lines;
  const auto length_of = [&](const RowList& rows) {
    double length = 0;
    for (std::size_t place = 1; place < rows.size(); ++place)
      length += angle_between(directions, rows[place - 1], rows[place]);
    return length;
  };
  for (RowList& line : lines) {
    const Vector3 axis = principal_axes(directions, line).vectors.col(2);
    RowList sorted = line;
    std::ranges::stable_sort(sorted, {}, [&](Index row) { return axis.dot(directions.col(row)); });
    if (2 * length_of(sorted) < length_of(line)) line = std::move(sorted);
  }
  return lines;
}

// Filtered data are sampled far more densely than they vary. Second differences then grow fourfold
// with twice the lag, which those of a real field or of white noise never do.
Index stride_of(const Lines& lines, const Vector& values) {
  const auto roughness = [&](Index lag) {
    double squares = tiny;
    double count = tiny;
    for (const RowList& line : lines) {
      for (Index place = lag; place + lag < std::ssize(line); ++place, ++count) {
        squares +=
            square(values[line[place - lag]] - 2 * values[line[place]] + values[line[place + lag]]);
      }
    }
    return std::sqrt(squares / count);
  };
  const Index most = values.size() / std::ssize(lines) / tuning::fewest_thinned_rows;
  Index stride = 1;
  while (2 * stride <= most && roughness(2 * stride) > tuning::smooth_growth * roughness(stride))
    stride *= 2;
  return stride;
}

// Gives each row its line, and its time from the line's middle. Without times, that is the distance
// in metres.
void place_along(const Lines& lines, const Points& directions, double radius,
                 StationSet& stations) {
  const bool has_times = !stations.time.empty();
  stations.time.resize(directions.cols());
  stations.line.resize(directions.cols());
  for (std::size_t index = 0; index < lines.size(); ++index) {
    const RowList& line = lines[index];
    for (std::size_t place = 1; !has_times && place < line.size(); ++place) {
      stations.time[line[place]] = stations.time[line[place - 1]] +
                                   radius * angle_between(directions, line[place - 1], line[place]);
    }
    const double middle = std::midpoint(stations.time[line.front()], stations.time[line.back()]);
    for (const Index row : line) {
      stations.time[row] -= middle;
      stations.line[row] = static_cast<int>(index);
    }
  }
}

void add_line_noise(const Lines& lines, Index stride, Index index, ObservationSet& set) {
  using enum CorrelatedNoise::Kind;
  const std::vector<double>& times = set.stations.time;
  std::vector<double> steps;
  std::vector<double> spans;
  for (const RowList& line : lines) {
    for (std::size_t place = 1; place < line.size(); ++place) {
      if (times[line[place]] == times[line[place - 1]]) continue;
      steps.push_back(times[line[place]] - times[line[place - 1]]);
      spans.push_back(2 * times[line.back()]);
    }
  }
  set.correlated_noise.push_back({index, offset, 1});
  if (steps.empty()) return;
  const double span = median_of(Vector::Map(spans.data(), std::ssize(spans)));
  const double step = median_of(Vector::Map(steps.data(), std::ssize(steps)));
  set.correlated_noise.push_back({index, drift, span});
  for (const double count : tuning::correlation_steps) {
    const double scale = count * static_cast<double>(stride) * step;
    // Anything slower is the offset and the drift.
    if (scale < span / 2) set.correlated_noise.push_back({index, wander, scale});
  }
}

}  // namespace

void set_up_lines(const Compute& compute, ObservationSet& set, Index index, const Body& body,
                  std::vector<std::string>& warnings) {
  StationSet& stations = set.stations;
  // Dates without a time of day give no order, though a new day still ends a line.
  const std::vector<double> times = stations.time;
  if (std::ranges::adjacent_find(times) != times.end()) stations.time.clear();
  const Points directions =
      stations.rows(compute, body).ends.front().positions().colwise().normalized();
  const bool has_labels = !stations.line.empty();
  const Lines lines =
      has_labels ? labelled_lines(directions, stations) : find_lines(directions, times);
  // On a single line, nothing tells its errors from the field.
  if (lines.size() < 2) return;
  if (!has_labels) {
    warnings.push_back(message("set ", index, " is taken to run along ", lines.size(),
                               " lines, as the order of its rows shows. Each gets an offset of its "
                               "own. Labels in the option or column 'line' say otherwise"));
  }
  // A sigma says that the rows are independent.
  const Index stride = set.sigma.size() > 0 ? 1 : stride_of(lines, set.values);
  place_along(lines, directions, body.radius, stations);
  add_line_noise(lines, stride, index, set);
  set.line_stride = stride;
  set.first_rows_of_lines.resize(lines.size());
  for (Index row = std::ssize(set.places) - 1; row >= 0; --row)
    set.first_rows_of_lines[stations.line[set.places[row]]] = row;
  if (stride == 1) return;
  RowList kept;
  for (const RowList& line : lines) {
    for (Index place = (std::ssize(line) - 1) % stride / 2; place < std::ssize(line);
         place += stride)
      kept.push_back(line[place]);
  }
  set.keep(kept);
}

}  // namespace geopursuit
