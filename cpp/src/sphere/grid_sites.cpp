#include "sphere/grid_sites.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "sphere/angles.hpp"
#include "support/large_array.hpp"

namespace geopursuit {
namespace {

constexpr double rounding_of_norms = 1e-15;
constexpr Index points_per_part = 32768;
constexpr Index most_parts = 16;  // Each has a counter for every tile.
constexpr Index tiles_per_band = 32;
constexpr Index sites_per_chunk = 256;

// Sites in the order of their points, counted from the north pole and from longitude -180.
struct Chunk {
  std::array<double, sites_per_chunk> south;
  std::array<double, sites_per_chunk> east;
  std::array<double, sites_per_chunk> norm;
  std::array<int, sites_per_chunk> tile;
};

struct Tiling {
  Index period;
  Index width;

  [[nodiscard]] Index bands() const { return period / 2 / width + 1; }

  GEOPURSUIT_VECTORIZED void place(const double* points, Index count, Chunk& chunk) const {
    const double cells_per_radian = static_cast<double>(period) / (2 * pi);
    for (Index first = 0; first < count; first += 4) {
      const auto coordinate = [&](Index axis) GEOPURSUIT_VECTORIZED_LAMBDA {
        const auto at = [&](Index lane) GEOPURSUIT_VECTORIZED_LAMBDA {
          return points[3 * std::min(first + lane, count - 1) + axis];
        };
        return Quad{at(0), at(1), at(2), at(3)};
      };
      const Quad x = coordinate(0);
      const Quad y = coordinate(1);
      const Quad z = coordinate(2);
      const Quad across = x * x + y * y;
      store_quad(&chunk.south[first], angle_of(square_root(across), z) * cells_per_radian);
      store_quad(&chunk.east[first], (angle_of(y, x) + pi) * cells_per_radian);
      store_quad(&chunk.norm[first], square_root(across + z * z));
    }
    // The width is a power of two, so a band begins exactly at a row.
    const double bands_per_cell = 1 / static_cast<double>(width);
    const double tiles_per_cell = tiles_per_band / static_cast<double>(period + 1);
    for (Index index = 0; index < count; ++index) {
      chunk.tile[index] =
          static_cast<int>(chunk.south[index] * bands_per_cell) * int{tiles_per_band} +
          static_cast<int>(chunk.east[index] * tiles_per_cell);
    }
  }
};

// Both passes of the sort must round alike, so they share one copy of the code.
[[gnu::noinline]] void place_chunk(const Compute& compute, const Tiling& tiling,
                                   const double* points, Index count, Chunk& chunk) {
  compute.vectorized([&] { tiling.place(points, count, chunk); });
}

struct Extent {
  double lowest = std::numeric_limits<double>::infinity();
  double highest = 0;

  void cover(double low, double high) {
    lowest = std::min(lowest, low);
    highest = std::max(highest, high);
  }
};

}  // namespace

NormRange::NormRange(const Points& points) {
  Extent squares;
  for (const auto& point : points.colwise())
    squares.cover(point.squaredNorm(), point.squaredNorm());
  middle = (std::sqrt(squares.highest) + std::sqrt(squares.lowest)) / 2;
  half = (std::sqrt(squares.highest) - std::sqrt(squares.lowest)) / 2;
  if (half < rounding_of_norms * middle) half = 0;
}

// A counting sort. Working the angles out twice is cheaper than keeping them.
GridSites::GridSites(const Compute& compute, const Points& points, const NormRange& norms,
                     Index period, Index width)
    : count(points.cols()), list(large_array<GridSite>(count)) {
  const Tiling tiling{period, width};
  const Index parts = std::clamp<Index>(count / points_per_part, 1, most_parts);
  const auto for_each_chunk = [&](const auto& visit) {
    compute.for_each(parts, [&](Index part) {
      Chunk chunk;
      const Index end = count * (part + 1) / parts;
      for (Index first = count * part / parts; first < end; first += sites_per_chunk) {
        const Index size = std::min(sites_per_chunk, end - first);
        const double* coordinates = points.col(first).data();
        place_chunk(compute, tiling, coordinates, size, chunk);
        visit(part, first, size, chunk);
      }
    });
  };
  using Counts = Eigen::Matrix<Index, Eigen::Dynamic, Eigen::Dynamic>;
  Counts places = Counts::Zero(tiling.bands() * tiles_per_band, parts);
  std::vector<std::array<Extent, 2>> extents(parts);
  for_each_chunk([&](Index part, Index /*first*/, Index size, const Chunk& chunk) {
    for (Index index = 0; index < size; ++index) ++places(chunk.tile[index], part);
    const auto south = Vector::Map(chunk.south.data(), size);
    const auto east = Vector::Map(chunk.east.data(), size);
    extents[part][0].cover(south.minCoeff(), south.maxCoeff());
    extents[part][1].cover(east.minCoeff(), east.maxCoeff());
  });

  Index total = 0;
  for (Index tile = 0; tile < places.rows(); ++tile) {
    if (tile % tiles_per_band == 0) band_starts.push_back(total);
    for (Index& place : places.row(tile)) total += std::exchange(place, total);
  }
  band_starts.push_back(total);
  auto [south, east] = extents.front();
  for (const auto& extent : extents) {
    south.cover(extent[0].lowest, extent[0].highest);
    east.cover(extent[1].lowest, extent[1].highest);
  }
  const Index before = width / 2 - 1;  // The window's nodes before a site's own.
  const auto first_row = static_cast<Index>(south.lowest);
  const Index first_column = (static_cast<Index>(east.lowest) + 1) / 4 * 4 - 1;
  rows = {first_row - before, static_cast<Index>(south.highest) - first_row + width};
  // Shifting a site eastward may round it up to the next node, so one column is spare.
  columns = {first_column - before - period / 2,
             (static_cast<Index>(east.highest) - first_column + width + 4) / 4 * 4};

  const double levels_per_norm = norms.half > 0 ? 1 / norms.half : 0;
  for_each_chunk([&](Index part, Index first, Index size, const Chunk& chunk) {
    for (Index index = 0; index < size; ++index) {
      list[places(chunk.tile[index], part)++] = {
          chunk.south[index] - static_cast<double>(first_row),
          chunk.east[index] - static_cast<double>(first_column),
          (chunk.norm[index] - norms.middle) * levels_per_norm, first + index};
    }
  });
}

}  // namespace geopursuit
