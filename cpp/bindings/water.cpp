// Monthly fields to water, and what they teach.
#include "conversions.hpp"
#include "water/loads.hpp"
#include "water/water_prior.hpp"

namespace geopursuit::python {
namespace {

// Python has no constant objects, but nothing here changes one.
using HeldPrior = std::shared_ptr<WaterPrior>;

// Its weights stand where coordinates have their radii.
Basin to_basin(const py::handle& region) {
  Coordinates parts = to_coordinates(region);
  return {std::move(parts.longitude), std::move(parts.latitude), std::move(parts.radius)};
}

std::vector<Basin> to_basins(const py::handle& regions) {
  std::vector<Basin> basins;
  for (const py::handle region : regions) basins.push_back(to_basin(region));
  return basins;
}

std::vector<Harmonics> to_fields(const py::handle& list) {
  std::vector<Harmonics> fields;
  for (const py::handle field : list) fields.push_back(to_harmonics(field));
  return fields;
}

// Each item is freed once it is converted.
template <class Item>
py::list moved_to_list(std::vector<Item>& items) {
  py::list list;
  for (Item& item : items) list.append(to_python(std::exchange(item, {})));
  return list;
}

WaterOptions to_water_options(const py::dict& settings) {
  return {.baseline = settings["baseline"].cast<decltype(WaterOptions::baseline)>(),
          .has_degree_one = cast<bool>(settings["has_degree_one"], "has_degree_one"),
          .learnt = settings["learnt"].is_none() ? nullptr : settings["learnt"].cast<HeldPrior>(),
          .basins = to_basins(settings["basins"]),
          .threads = to_threads(settings["threads"]),
          .memory_limit = optional_of<double>(settings, "memory_limit"),
          .coast = cast<bool>(settings["coast"], "coast"),
          .borders = to_basins(settings["borders"]),
          .hydrology = to_fields(settings["hydrology"]),
          .gad = to_fields(settings["gad"])};
}

py::dict describe_basin(const BasinSeries& basin) {
  using namespace pybind11::literals;
  return py::dict(
      "heights"_a = to_python(basin.heights), "deviations"_a = to_python(basin.deviations),
      "leakages"_a = to_python(basin.leakages), "trend"_a = basin.trend,
      "trend_deviation"_a = basin.trend_deviation, "trend_leakage"_a = basin.trend_leakage,
      "trend_variability"_a = basin.trend_variability);
}

py::dict describe_water(WaterResult result) {
  using namespace pybind11::literals;
  py::list basins;
  for (const BasinSeries& basin : result.basins) basins.append(describe_basin(basin));
  WaterMaps& maps = result.maps;
  const py::dict mascons("water_height"_a = moved_to_list(maps.months),
                         "water_height_standard_deviation"_a = moved_to_list(maps.deviations),
                         "resolution"_a = to_python(maps.resolution),
                         "trend"_a = to_python(maps.trend),
                         "trend_standard_deviation"_a = to_python(maps.trend_deviation),
                         "trend_resolution"_a = to_python(maps.trend_resolution));
  return py::dict("months"_a = moved_to_list(result.months), "trend"_a = to_python(result.trend),
                  "noise"_a = to_python(result.noise), "basins"_a = basins,
                  "ocean"_a = describe_basin(result.ocean), "ocean_area"_a = result.ocean_area,
                  "maps"_a = mascons,
                  "learnt"_a = std::const_pointer_cast<WaterPrior>(result.learnt));
}

py::list evaluate(const WaterPrior& prior, const py::list& given, const py::handle& longitude,
                  const py::handle& latitude) {
  std::vector<MasconMap> maps;
  for (const py::handle map : given) maps.push_back(to_vector(map));
  const std::vector<double> east = to_vector(longitude);
  const std::vector<double> north = to_vector(latitude);
  auto values = without_gil([&] { return evaluate_maps(prior, maps, east, north); });
  return moved_to_list(values);
}

py::list volumes_to_fields(const py::handle& longitude, const py::handle& latitude,
                           const DoubleArray& volumes, int degree, const py::handle& threads) {
  const std::vector<double> east = to_vector(longitude);
  const std::vector<double> north = to_vector(latitude);
  if (volumes.ndim() != 2 || volumes.shape(1) != std::ssize(east) || east.size() != north.size())
    reject("each row of volumes needs one for each place");
  const auto columns = Matrix::Map(volumes.data(), volumes.shape(1), volumes.shape(0));
  auto fields = computed(threads, [&](const Compute& compute) {
    return fields_of_volumes(compute, east, north, columns, degree);
  });
  return moved_to_list(fields);
}

py::dict run_water(const py::list& fields, const py::handle& years, const py::dict& settings,
                   const py::object& progress) {
  const std::vector<double> times = to_vector(years);
  if (times.size() != fields.size()) reject("each month needs one year");
  std::vector<Month> months;
  for (const py::handle field : fields)
    months.push_back({times[months.size()], to_harmonics(field)});
  WaterOptions options = to_water_options(settings);
  options.interrupted = raise_pending_signal;
  if (!progress.is_none()) {
    options.progress = [&](double share) {
      const py::gil_scoped_acquire acquire;
      progress(share);
    };
  }
  return describe_water(without_gil([&] { return fit_water(months, options); }).value());
}

}  // namespace

void bind_water(py::module_& module) {
  module.attr("FEWEST_WATER_MONTHS") = fewest_water_months;
  py::class_<WaterPrior, HeldPrior>(module, "WaterPrior", py::module_local())
      .def_readonly("baseline", &WaterPrior::baseline)
      .def_property_readonly("max_degree",
                             [](const WaterPrior& prior) { return prior.stripes.degree(); })
      .def_property_readonly(
          "is_on_sphere",
          [](const WaterPrior& prior) { return prior.surface == Masses::Surface::sphere; })
      .def("evaluate", evaluate)
      .def("text", water_prior_text)
      .def_static("from_text", water_prior_from_text);
  module.def("fit_water", run_water);
  module.def("is_wide_enough", [](const py::handle& border) {
    return !Regions::cells_within(to_basin(border)).empty();
  });
  module.def("fields_of_volumes", volumes_to_fields);
}

}  // namespace geopursuit::python
