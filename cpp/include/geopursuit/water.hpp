/// From monthly gravity fields to maps of water, under a prior and a noise that the series teaches.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "geopursuit/export.hpp"
#include "geopursuit/harmonics.hpp"

namespace geopursuit {

/// With fewer, a series cannot teach its own noise.
inline constexpr int fewest_water_months = 36;

/// A monthly field with its corrections. All have one degree, from 20 to 120, one GM and one
/// radius.
struct Month {
  double year = 0;    ///< The middle of its data, such as 2008.37.
  Harmonics field{};  ///< Whole, or less any field that is the same for all months.
};

/// A region, as the nodes and weights of a quadrature. It takes no part in the fit.
struct Basin {
  std::vector<double> longitude{};  ///< Degrees.
  std::vector<double> latitude{};
  std::vector<double> weights{};
};

/// What a series taught. Only the library looks inside.
struct WaterPrior;

struct WaterOptions {
  /// The years over which the maps average to zero. By default all. With `learnt` they are its
  /// years, and others are refused.
  std::optional<std::pair<double, double>> baseline{};
  bool has_degree_one = false;  ///< Satellites do not see it, so it must come from elsewhere.
  /// From an earlier series of the same centre, degree and corrections. One month is then enough.
  std::shared_ptr<const WaterPrior> learnt{};
  std::vector<Basin> basins{};

  int threads = 0;                         ///< 0 takes OpenMP's default.
  std::optional<double> memory_limit{};    ///< Bytes. By default, what the system has free.
  std::function<void(double)> progress{};  ///< Gets the share that is done, on the calling thread.
  /// Called on the calling thread about ten times a second. True makes fit_water return nothing.
  std::function<bool()> interrupted{};
};

/// A basin's mean water height in metres, with standard deviations.
struct BasinSeries {
  std::vector<double> heights{};
  std::vector<double> deviations{};
  /// Metres a year. It is NaN, and so is its deviation, for less than a year of months.
  double trend = 0;
  double trend_deviation = 0;
};

/// Each field's Quantity::water_height is a map. They reach beyond the data's degree.
struct WaterResult {
  std::vector<Harmonics> months{};
  Harmonics trend{};            ///< A year. For less than a year of months, the learnt one.
  std::vector<double> noise{};  ///< Of each month, over that of a typical learnt month.
  std::vector<BasinSeries> basins{};
  std::shared_ptr<const WaterPrior> learnt{};
};

/// The months must be in order of time. Throws std::bad_alloc beforehand if memory would not
/// suffice.
GEOPURSUIT_API std::optional<WaterResult> fit_water(std::span<const Month> months,
                                                    const WaterOptions& options = {});

/// Writes JSON that reads back exactly. The file is replaced whole or not at all.
GEOPURSUIT_API void save_water_prior(const WaterPrior& prior, const std::filesystem::path& path);

GEOPURSUIT_API std::shared_ptr<const WaterPrior> load_water_prior(
    const std::filesystem::path& path);

}  // namespace geopursuit
