#include "fit/memory.hpp"

#include <algorithm>
#include <new>
#include <stdexcept>

#include "fit/options.hpp"
#include "support/errors.hpp"
#include "support/linear_algebra.hpp"
#include "support/system.hpp"

namespace geopursuit {
namespace {

class MemoryRefusal : public std::bad_alloc {
 public:
  explicit MemoryRefusal(const std::string& text)
      : text_(text + "; memory_limit overrides what counts as available") {}
  [[nodiscard]] const char* what() const noexcept override { return text_.what(); }

 private:
  std::runtime_error text_;  // Copies without throwing, as an exception must.
};

// Peak bytes, rounded up from measurements: the transforms' tables and the lattice; the vectors of
// the solvers; a position in its set, the operator and its transforms; the tables of a degree; an
// atom's field.
constexpr double fixed_bytes = 3e7;
constexpr double bytes_per_row = 60;
constexpr double bytes_per_station = 270;
constexpr double bytes_per_harmonic = 600;
constexpr double bytes_per_offered_atom = 500;
// Three matrices of doubles: the Gram matrix, its root, and a copy while pruning.
constexpr double bytes_per_atom_pair = 24;
// Collocation: a station's preconditioner, trees and layers; an atom's tree, series and result.
constexpr double bytes_per_collocated_station = 1200;
constexpr double bytes_per_prior_atom = 450;
// From orbit: a row in all simulations, with its share of their spectra. Beyond so many, rows
// without times are condensed.
constexpr double bytes_per_solved_row = 1200;
constexpr double most_uncondensed_rows = 2e5;
// Water, for each coefficient: the learner's sums and tables; a month's spectra, weights and map.
constexpr double bytes_per_coefficient = 16000;
constexpr double bytes_per_monthly_coefficient = 450;

// Returns the bytes that are left.
double require_bytes(double needed, std::optional<double> limit, const char* advice) {
  const double available = limit ? *limit : available_bytes();
  if (needed <= available) return available - needed;
  throw MemoryRefusal(message("this fit needs about ", std::ceil(needed / 1e6),
                              " MB of memory, but only ", std::floor(available / 1e6),
                              " MB are available. ", advice));
}

double kept_atoms(const FitOptions& options) {
  return options.initial ? static_cast<double>(options.initial->atoms.size()) : 0;
}

// Only a fit that is told not to stop is sure to get as far as its limit. Any other is watched as
// it grows.
double certain_atoms(const FitOptions& options) {
  return kept_atoms(options) + (options.noise_level == 0.0 ? options.max_iterations : 1);
}

double estimated_bytes(std::span<const Observations> data, const FitOptions& options,
                       Campaign campaign) {
  double rows = 0;
  double stations = 0;
  for (const Observations& set : data) {
    rows += static_cast<double>(set.values.size());
    stations += static_cast<double>(set.values.size() + set.second.size());
  }
  if (options.method == Method::collocation && campaign == Campaign::survey) {
    return fixed_bytes + bytes_per_collocated_station * stations;
  }
  if (options.method == Method::collocation) {
    const bool has_times =
        std::ranges::any_of(data, [](const Observations& set) { return !set.time.empty(); });
    const double solved_rows = has_times ? rows : std::min(rows, most_uncondensed_rows);
    return fixed_bytes + bytes_per_station * stations + bytes_per_solved_row * solved_rows;
  }
  const double degree = options.max_degree.value_or(default_max_degree);
  double bytes = fixed_bytes + bytes_per_row * rows + bytes_per_station * stations +
                 bytes_per_harmonic * square(degree);
  if (options.dictionary)
    bytes += bytes_per_offered_atom * static_cast<double>(options.dictionary->size());
  const double steps = options.max_iterations;
  if (is_orthogonal(options.method)) {
    const double members = std::min({static_cast<double>(options.restart), steps, rows});
    bytes += sizeof(double) * members * (rows + 2 * members);
  }
  if (options.method == Method::sliding)
    bytes += bytes_per_atom_pair *
             square(std::min(certain_atoms(options), kept_atoms(options) + 4 * rows));
  return bytes;
}

}  // namespace

double require_memory(std::span<const Observations> data, const FitOptions& options,
                      Campaign campaign) {
  return require_bytes(estimated_bytes(data, options, campaign), options.run.memory_limit,
                       options.method == Method::collocation
                           ? "Use fewer points"
                           : "Use fewer points, or a lower restart, max_iterations or max_degree");
}

void require_memory_for_prior(std::ptrdiff_t atoms, double spare_bytes) {
  const double needed = bytes_per_prior_atom * static_cast<double>(atoms);
  if (needed <= spare_bytes) return;
  throw MemoryRefusal(message("the ", atoms, " atoms of this fit need about ",
                              std::ceil(needed / 1e6), " MB of memory, but only ",
                              std::floor(spare_bytes / 1e6), " MB are left. Use fewer points"));
}

void require_memory_for_rows(std::ptrdiff_t rows, double spare_bytes) {
  const double needed = bytes_per_solved_row * (static_cast<double>(rows) - most_uncondensed_rows);
  if (needed <= spare_bytes) return;
  throw MemoryRefusal(message("these data condense to no fewer than ", rows,
                              " rows, which need about ", std::ceil((needed - spare_bytes) / 1e6),
                              " MB more memory than there is. Use fewer points"));
}

void require_memory_for_months(std::ptrdiff_t months, int degree, std::optional<double> limit) {
  const double needed =
      fixed_bytes + square(degree + 1) * (bytes_per_coefficient + bytes_per_monthly_coefficient *
                                                                      static_cast<double>(months));
  require_bytes(needed, limit, "Use fewer months or a lower degree");
}

std::ptrdiff_t most_sliding_atoms(const FitOptions& options, double spare_bytes) {
  const double pairs = square(certain_atoms(options)) + spare_bytes / bytes_per_atom_pair;
  return static_cast<std::ptrdiff_t>(std::min(std::sqrt(pairs), 1e12));
}

}  // namespace geopursuit
