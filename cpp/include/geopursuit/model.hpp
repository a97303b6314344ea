/// The result of a fit.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "geopursuit/atoms.hpp"
#include "geopursuit/coordinates.hpp"
#include "geopursuit/export.hpp"
#include "geopursuit/harmonics.hpp"
#include "geopursuit/observations.hpp"

namespace geopursuit {

/// What error bars are computed from. Only the library looks inside.
struct Uncertainty;

/// A constant in a survey's values that is no part of the field, such as a Bouguer anomaly's level.
/// It is added to predictions of its quantity, and to no other. Both kinds of gravity share one.
struct Level {
  Quantity quantity = Quantity::gravity_disturbance;
  double value = 0;
};

/// The potential on the reference sphere, as a weighted sum of atoms.
struct Model {
  std::vector<Atom> atoms{};               ///< In the order in which they were first chosen.
  std::vector<double> coefficients{};      ///< m^2/s^2, one for each atom.
  double reference_radius = earth_radius;  ///< Metres.
  double gm = earth_gm;                    ///< Scales geoid heights and Stokes coefficients.
  std::optional<Harmonics> reference{};    ///< What was subtracted from the data.
  int iterations = 0;                      ///< The steps so far, over all fits that built it.
  std::shared_ptr<const Uncertainty> uncertainty{};  ///< Null, unless collocation made the model.
  std::optional<Level> level{};
  double slab_density = 0;  ///< kg/m^3, of a Bouguer slab that was taken off the data, or 0.
  std::string crs{};        ///< Of the data, as PROJ reads it, or empty. It changes no prediction.
};

/// Whether to add back the reference field that the fit subtracted.
enum class Restore { no, yes };

/// The quantity at the positions. They may lie below the reference sphere, but not beside or
/// under the centre of a kernel or wavelet. For water height and vertical displacement they must
/// lie above all such centres. `second` is for a potential difference. Here and below, 0 threads
/// take OpenMP's default, and no result depends on their number.
GEOPURSUIT_API std::vector<double> predict(const Model& model, const Coordinates& coordinates,
                                           Quantity quantity = Quantity::potential,
                                           const Coordinates& second = {},
                                           Restore restore = Restore::no, int threads = 0);

/// Of what `predict` gives, without the noise of a new measurement. Only a survey's hold the error
/// of the reference field. Throws std::invalid_argument for a model without uncertainty.
GEOPURSUIT_API std::vector<double> standard_deviation(const Model& model,
                                                      const Coordinates& coordinates,
                                                      Quantity quantity = Quantity::potential,
                                                      const Coordinates& second = {},
                                                      int threads = 0);

/// Fewer atoms that differ from the model's by at most `tolerance` times their own size, as a root
/// mean square over the reference sphere. The reference stays, and the error bars grow by the
/// difference. If no fewer will do, it is the model itself.
GEOPURSUIT_API Model compress(const Model& model, double tolerance = 0.02, int threads = 0);
/// The same for a field in harmonics. What it holds of the normal field becomes the reference.
GEOPURSUIT_API Model compress(const Harmonics& harmonics, double tolerance = 0.02, int threads = 0);

/// Two models whose sum is a third. Neither has error bars.
struct Split {
  Model regional{};  ///< It has the level and the reference.
  Model residual{};
};

/// The regional gravity is that `height` metres higher up. Twice a depth parts the sources below
/// that depth from those above, as far as a filter can.
GEOPURSUIT_API Split split(const Model& model, double height, int threads = 0);

/// The model's Stokes coefficients up to a degree. They lack its level. Those of a global
/// model with error bars have `sigma`.
GEOPURSUIT_API Harmonics to_harmonics(const Model& model, int max_degree,
                                      Restore restore = Restore::no, int threads = 0);

/// Writes JSON that reads back exactly. The file is replaced whole or not at all.
GEOPURSUIT_API void save_model(const Model& model, const std::filesystem::path& path);

GEOPURSUIT_API Model load_model(const std::filesystem::path& path);

}  // namespace geopursuit
