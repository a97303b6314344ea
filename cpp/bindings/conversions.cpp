#include "conversions.hpp"

#include "model/normal_shares.hpp"

namespace geopursuit::python {
namespace {

using namespace pybind11::literals;

template <class Value>
Value value_of(const py::dict& options, const char* name) {
  return cast<Value>(options[name], name);
}

}  // namespace

int to_threads(const py::handle& threads) {
  return threads.is_none() ? 0 : cast<int>(threads, "threads");
}

std::vector<double> to_vector(const py::handle& array) {
  if (array.is_none()) return {};
  const auto values = array.cast<DoubleArray>();
  return {values.data(), values.data() + values.size()};
}

Coordinates to_coordinates(const py::handle& coordinates) {
  if (coordinates.is_none()) return {};
  const auto parts = coordinates.cast<py::sequence>();
  return {to_vector(parts[0]), to_vector(parts[1]), to_vector(parts[2])};
}

Observations to_observations(const py::handle& observations) {
  const std::vector<double> line = to_vector(observations.attr("_line_numbers"));
  return {.coordinates = to_coordinates(observations.attr("coordinates")),
          .values = to_vector(observations.attr("values")),
          .sigma = to_vector(observations.attr("sigma")),
          .quantity = to_enum<Quantity>(observations.attr("quantity"), "quantity"),
          .second = to_coordinates(observations.attr("second")),
          .time = to_vector(observations.attr("time")),
          .line = {line.begin(), line.end()},
          .slab_density = cast<double>(observations.attr("slab_density"), "slab_density"),
          .crs = observations.attr("crs").cast<std::optional<std::string>>().value_or("")};
}

Atom to_atom(const py::handle& atom) {
  Atom result = default_atom(to_enum<Family>(atom.attr("family"), "family"));
  for_each_parameter(result, [&]<class Value>(const char* name, Value& parameter) {
    parameter = cast<Value>(atom.attr(name), name);
  });
  return result;
}

std::vector<Atom> to_atoms(const py::handle& atoms) {
  std::vector<Atom> result;
  for (const py::handle atom : atoms) result.push_back(to_atom(atom));
  return result;
}

Harmonics to_harmonics(const py::handle& harmonics) {
  const py::object tide_system = harmonics.attr("tide_system");
  return {
      .max_degree = harmonics.attr("max_degree").cast<int>(),
      .cilm = to_vector(harmonics.attr("cilm")),
      .gm = harmonics.attr("gm").cast<double>(),
      .radius = harmonics.attr("radius").cast<double>(),
      .tide_system = tide_system.is_none() ? "" : tide_system.cast<std::string>(),
      .normal_shares = harmonics.attr("_normal_shares").cast<std::optional<std::vector<double>>>()};
}

FitOptions to_options(const py::dict& options) {
  FitOptions result{
      .method = to_enum<Method>(options["method"], "method"),
      .regularization = optional_of<double>(options, "regularization"),
      .schedule = to_enum<Schedule>(options["schedule"], "schedule"),
      .noise_level = optional_of<double>(options, "noise_level"),
      .max_iterations = value_of<int>(options, "max_iterations"),
      .restart = value_of<int>(options, "restart"),
      .families = {},
      .max_degree = optional_of<int>(options, "max_degree"),
      .slepian_band_limit = value_of<int>(options, "slepian_band_limit"),
      .search = to_enum<Search>(options["search"], "search"),
      .direct = {.evaluations = value_of<int>(options, "direct_evaluations"),
                 .seconds = value_of<double>(options, "direct_seconds"),
                 .tolerance = value_of<double>(options, "direct_tolerance")},
      .iterative = value_of<bool>(options, "iterative"),
      .reference_radius = optional_of<double>(options, "reference_radius"),
      .gm = optional_of<double>(options, "gm"),
      .run = RunOptions{.threads = to_threads(options["threads"]),
                        .checkpoint =
                            optional_of<std::filesystem::path>(options, "checkpoint").value_or(""),
                        .checkpoint_seconds = value_of<double>(options, "checkpoint_seconds"),
                        .memory_limit = optional_of<double>(options, "memory_limit")},
      .body_radius = optional_of<double>(options, "body_radius")};
  for (const py::handle family : options["families"]) {
    result.families.push_back(to_enum<Family>(family, "an entry of families"));
  }
  if (!options["dictionary"].is_none()) result.dictionary = to_atoms(options["dictionary"]);
  if (!options["reference"].is_none()) {
    result.reference = to_harmonics(options["reference"]);
    result.reference->sigma = to_vector(options["reference"].attr("sigma"));
  }
  if (!options["initial"].is_none()) result.initial = options["initial"].cast<Model>();
  return result;
}

py::array_t<double> to_python(const std::vector<double>& values) {
  return py::array_t<double>(std::ssize(values), values.data());
}

py::tuple to_python(const Coordinates& coordinates) {
  return py::make_tuple(to_python(coordinates.longitude), to_python(coordinates.latitude),
                        to_python(coordinates.radius));
}

py::tuple to_python(const Atom& atom) {
  py::dict parameters;
  for_each_parameter(atom, [&](const char* name, auto value) { parameters[name] = value; });
  return py::make_tuple(name_of(family_of(atom)), parameters);
}

py::list to_python(const std::vector<Atom>& atoms) {
  py::list result;
  for (const Atom& atom : atoms) result.append(to_python(atom));
  return result;
}

py::dict to_python(const Harmonics& harmonics) {
  const int side = harmonics.max_degree + 1;
  const std::string& tides = harmonics.tide_system;
  py::object sigma = py::none();
  if (!harmonics.sigma.empty()) sigma = to_python(harmonics.sigma).reshape({2, side, side});
  return py::dict("cilm"_a = to_python(harmonics.cilm).reshape({2, side, side}), "sigma"_a = sigma,
                  "gm"_a = harmonics.gm, "radius"_a = harmonics.radius,
                  "tide_system"_a = tides.empty() ? std::nullopt : std::optional(tides),
                  "normal_shares"_a = normal_shares_of(harmonics));
}

py::dict to_python(const Step& step) {
  return py::dict("iteration"_a = step.iteration, "atom"_a = to_python(step.atom),
                  "atom_count"_a = step.atom_count, "data_error"_a = step.data_error,
                  "objective"_a = step.objective, "regularization"_a = step.regularization,
                  "stage"_a = name_of(step.stage));
}

py::dict to_python(FitResult result) {
  py::list history;
  for (const Step& step : result.history) history.append(to_python(step));
  py::list curve;
  for (const RegularizationTrial& trial : result.regularization_curve) {
    curve.append(py::dict("regularization"_a = trial.regularization, "score"_a = trial.score,
                          "degrees_of_freedom"_a = trial.degrees_of_freedom,
                          "data_error"_a = trial.data_error));
  }
  const auto pair_of = [](const Estimate& each) {
    return py::make_tuple(each.value, each.standard_deviation);
  };
  py::list offsets;
  for (const Estimate& offset : result.offsets) offsets.append(pair_of(offset));
  py::list levelling;
  for (const Levelling& set : result.levelling) {
    py::list lines;
    for (const Line& line : set.lines)
      lines.append(
          py::make_tuple(line.label, line.first_row, pair_of(line.offset), pair_of(line.drift)));
    levelling.append(py::make_tuple(set.set, lines, set.stride, set.correlated_noise, set.crossings,
                                    set.misfit_before, set.misfit_after));
  }
  py::list outliers;
  for (const Outlier& outlier : result.outliers) {
    outliers.append(py::make_tuple(outlier.set, outlier.row, outlier.error));
  }
  return py::dict("model"_a = std::move(result.model), "regularization"_a = result.regularization,
                  "data_error"_a = result.data_error, "stop_reason"_a = name_of(result.stop_reason),
                  "history"_a = history, "estimated_noise_level"_a = result.estimated_noise_level,
                  "regularization_curve"_a = curve, "warnings"_a = result.warnings,
                  "method"_a = name_of(result.method), "noise"_a = result.noise,
                  "outliers"_a = outliers, "uncompressed_atoms"_a = result.uncompressed_atoms,
                  "deciding_setting"_a = result.deciding_setting, "offsets"_a = offsets,
                  "levelling"_a = levelling);
}

}  // namespace geopursuit::python
