// geopursuit._core. A binding converts, releases the GIL and makes one call.
#include <exception>

#include "atoms/atom.hpp"
#include "compression/compress.hpp"
#include "conversions.hpp"
#include "fit/options.hpp"
#include "model/normal_shares.hpp"
#include "model/prediction.hpp"
#include "model/split.hpp"
#include "problem/checks.hpp"
#include "problem/reference.hpp"
#include "support/files.hpp"
#include "support/system.hpp"
#include "views.hpp"

namespace geopursuit::python {
namespace {

Restore to_restore(bool restore) { return restore ? Restore::yes : Restore::no; }

// Ctrl-C ends the fit in good order, and comes back beside the result so that Python can offer
// both.
py::tuple run_fit(const py::list& data, const py::dict& settings, const py::object& callback,
                  const py::object& progress) {
  std::vector<Observations> sets;
  for (const py::handle set : data) sets.push_back(to_observations(set));
  FitOptions options = to_options(settings);
  py::object interruption = py::none();
  const auto asks_to_stop = [&](const auto& ask) {
    const py::gil_scoped_acquire acquire;
    try {
      return ask();
    } catch (const py::error_already_set& error) {
      if (!error.matches(PyExc_KeyboardInterrupt)) throw;
      interruption = error.value();
      return true;
    }
  };
  options.run.interrupted = [&] {
    return asks_to_stop([&] { return !interruption.is_none() || raise_pending_signal(); });
  };
  if (!progress.is_none()) {
    options.run.progress = [&](double share) {
      asks_to_stop([&] {
        progress(share);
        return false;
      });
    };
  }
  if (!callback.is_none()) {
    options.run.callback = [&](const Step& step) {
      return asks_to_stop([&] { return callback(to_python(step)).cast<bool>(); });
    };
  }
  FitResult result = without_gil([&] { return fit(sets, options); });
  return py::make_tuple(to_python(std::move(result)), interruption);
}

py::array_t<double> predict_harmonics(const py::handle& harmonics, const py::handle& first,
                                      const py::handle& second, const py::handle& quantity,
                                      const py::handle& threads) {
  Views views;
  const HarmonicsView field = views.of_harmonics(harmonics);
  const CoordinatesView first_points = views.of_coordinates(first);
  const CoordinatesView second_points = views.of_coordinates(second);
  const auto wanted = to_enum<Quantity>(quantity, "quantity");
  return hand_over(computed(threads, [&](const Compute& compute) {
    return predict(compute, field, first_points, second_points, wanted);
  }));
}

py::array_t<double> predict_model(const Model& model, const py::handle& first,
                                  const py::handle& second, const py::handle& quantity,
                                  bool restore, const py::handle& threads) {
  const Coordinates first_points = to_coordinates(first);
  const Coordinates second_points = to_coordinates(second);
  const auto wanted = to_enum<Quantity>(quantity, "quantity");
  return hand_over(computed(threads, [&](const Compute& compute) {
    return predict(compute, model, first_points, second_points, wanted, to_restore(restore));
  }));
}

py::dict adapt_reference(const py::handle& data, const py::handle& reference,
                         const py::handle& threads) {
  const Observations set = to_observations(data);
  const Harmonics field = to_harmonics(reference);
  return to_python(computed(threads, [&](const Compute& compute) {
    std::vector<std::string> warnings;  // The fit has given them.
    return adapted_reference(compute, {&set, 1}, field, warnings);
  }));
}

py::array_t<double> predict_deviations(const Model& model, const py::handle& first,
                                       const py::handle& second, const py::handle& quantity,
                                       const py::handle& threads) {
  const Coordinates first_points = to_coordinates(first);
  const Coordinates second_points = to_coordinates(second);
  const auto wanted = to_enum<Quantity>(quantity, "quantity");
  return hand_over(computed(threads, [&](const Compute& compute) {
    return standard_deviation(compute, model, first_points, second_points, wanted);
  }));
}

template <class Field>
Model compressed(const Field& field, const py::handle& tolerance, const py::handle& threads) {
  const auto share = cast<double>(tolerance, "tolerance");
  return computed(threads, [&](const Compute& compute) { return compress(compute, field, share); });
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate_file_errors(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const std::filesystem::filesystem_error& error) {
    const std::string text = path_text(error.path1());
    const auto name = py::reinterpret_steal<py::object>(PyUnicode_DecodeFSDefault(text.c_str()));
    errno = error.code().default_error_condition().value();
    PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, name.ptr());
  }
}

void bind_fitting(py::module_& module) {
  module.def("fit", run_fit);
  module.def("pursuit_setting",
             [](const py::dict& settings) { return pursuit_setting(to_options(settings)); });
  module.def("check_observations",
             [](const py::handle& data) { check_observations(to_observations(data)); });
  module.def("adapted_reference", adapt_reference);
  module.def("check_atom", [](const py::handle& atom) { check_atom(to_atom(atom)); });
}

void bind_prediction(py::module_& module) {
  module.def("predict_harmonics", predict_harmonics);
  module.def("predict_model", predict_model);
  module.def("standard_deviation", predict_deviations);
  module.def("compress_model", compressed<Model>);
  module.def("split", [](const Model& model, double height, const py::handle& threads) {
    Split parts =
        computed(threads, [&](const Compute& compute) { return split(compute, model, height); });
    return py::make_tuple(std::move(parts.regional), std::move(parts.residual));
  });
  module.def("compress_harmonics", [](const py::handle& harmonics, const py::handle& tolerance,
                                      const py::handle& threads) {
    return compressed(to_harmonics(harmonics), tolerance, threads);
  });
  module.def("to_harmonics", [](const Model& model, const py::handle& max_degree, bool restore,
                                const py::handle& threads) {
    const int degree = cast<int>(max_degree, "max_degree");
    return to_python(computed(threads, [&](const Compute& compute) {
      return geopursuit::to_harmonics(compute, model, degree, to_restore(restore));
    }));
  });
}

void bind_files(py::module_& module) {
  using Path = std::filesystem::path;
  py::register_local_exception_translator(translate_file_errors);
  module.def("save_model", save_model);
  module.def("load_model", load_model);
  module.def("save_dictionary", [](const py::handle& atoms, const Path& path) {
    save_dictionary(to_atoms(atoms), path);
  });
  module.def("load_dictionary", [](const Path& path) { return to_python(load_dictionary(path)); });
}

py::dict describe_quantities() {
  py::dict quantities;
  for (const QuantityTraits& traits : all_quantities()) {
    quantities[traits.name] =
        py::make_tuple(traits.label, traits.unit, traits.cf_unit, traits.can_be_fitted);
  }
  return quantities;
}

py::tuple describe_ellipsoid(const Ellipsoid& each) {
  return py::make_tuple(each.body, each.name, each.semimajor_axis, each.flattening, each.gm,
                        each.angular_velocity);
}

void bind_bodies(py::module_& module) {
  py::list known;
  for (const Ellipsoid& each : known_ellipsoids()) known.append(describe_ellipsoid(each));
  module.attr("ELLIPSOIDS") = known;
  module.def("ellipsoid_of", [](double radius, double gm) {
    return describe_ellipsoid(Body{radius, gm}.ellipsoid());
  });
  module.def("ellipsoid_of_radius", [](double radius) -> std::optional<py::tuple> {
    const Ellipsoid* likely = ellipsoid_of_radius(radius);
    return likely == nullptr ? std::nullopt : std::optional(describe_ellipsoid(*likely));
  });
  module.def("normal_zonals",
             [](double radius, double gm) { return NormalField({radius, gm}).zonals(); });
  module.def("normal_shares", [](const py::handle& harmonics) {
    return normal_shares_of(Views().of_harmonics(harmonics));
  });
}

void bind_presets(py::module_& module) {
  module.def("starting_dictionary", [] { return to_python(starting_dictionary()); });
  module.def("manual_dictionary", [] { return to_python(manual_dictionary()); });
  module.def("reuter_grid", [](const py::handle& gamma, double radius) {
    return to_python(reuter_grid(cast<int>(gamma, "gamma"), radius));
  });
  module.def("equiangular_grid", [](double spacing, double radius) {
    return to_python(equiangular_grid(spacing, radius));
  });
}

}  // namespace
}  // namespace geopursuit::python

PYBIND11_MODULE(_core, module) {
  using namespace geopursuit;
  module.attr("EARTH_RADIUS") = earth_radius;
  module.attr("EARTH_GM") = earth_gm;
  module.attr("QUANTITIES") = python::describe_quantities();
  module.def("granted_processors", [] { return group_processors(); });
  module.attr("USES_AVX2") = best_instructions() == Instructions::avx2;
  python::bind_model(module);
  python::bind_fitting(module);
  python::bind_prediction(module);
  python::bind_bodies(module);
  python::bind_files(module);
  python::bind_presets(module);
  python::bind_water(module);
}
