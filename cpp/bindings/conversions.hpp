// Between the package's Python values and the library's. Python objects are read by attribute, and
// results go back as plain tuples and dictionaries. Only a model stays in C++.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <optional>
#include <string>
#include <vector>

#include "atoms/atom.hpp"
#include "fit/names.hpp"
#include "forward/quantity.hpp"
#include "geopursuit/geopursuit.hpp"
#include "support/compute.hpp"

namespace geopursuit::python {

namespace py = pybind11;

// Other arrays are converted to it.
using DoubleArray = py::array_t<double, py::array::c_style | py::array::forcecast>;

// With an error that names the argument, which pybind11's own would not.
template <class Value>
Value cast(const py::handle& value, const char* name) {
  try {
    return value.cast<Value>();
  } catch (const py::cast_error&) {
    const char* wanted = "a number";
    if (std::is_same_v<Value, int>) wanted = "a whole number below 2**31";
    if (std::is_same_v<Value, bool>) wanted = "True or False";
    if (std::is_same_v<Value, std::string>) wanted = "a string";
    if (std::is_same_v<Value, std::filesystem::path>) wanted = "a path";
    reject(name, " is ", py::repr(value).cast<std::string>(), ", but must be ", wanted);
  }
}

template <class Value>
std::optional<Value> optional_of(const py::dict& options, const char* name) {
  if (options[name].is_none()) return std::nullopt;
  return cast<Value>(options[name], name);
}

template <class Enum>
Enum to_enum(const py::handle& value, const char* name) {
  return from_name<Enum>(name, cast<std::string>(value, name));
}

int to_threads(const py::handle& threads);
std::vector<double> to_vector(const py::handle& array);
Coordinates to_coordinates(const py::handle& coordinates);
Observations to_observations(const py::handle& observations);
Atom to_atom(const py::handle& atom);
std::vector<Atom> to_atoms(const py::handle& atoms);
Harmonics to_harmonics(const py::handle& harmonics);
FitOptions to_options(const py::dict& options);

py::array_t<double> to_python(const std::vector<double>& values);
py::tuple to_python(const Coordinates& coordinates);
py::tuple to_python(const Atom& atom);
py::list to_python(const std::vector<Atom>& atoms);
py::dict to_python(const Harmonics& harmonics);
py::dict to_python(const Step& step);
py::dict to_python(FitResult result);

template <class Call>
auto without_gil(const Call& call) {
  const py::gil_scoped_release release;
  return call();
}

// Lets Python's signal handlers run, and passes on what they raise.
inline bool raise_pending_signal() {
  const py::gil_scoped_acquire acquire;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  return false;
}

// Without the GIL, on so many threads, and open to Ctrl-C.
template <class Work>
auto computed(const py::handle& threads, const Work& work) {
  const int count = to_threads(threads);
  return without_gil([&] { return with_threads(count, raise_pending_signal, work); });
}

void bind_model(py::module_& module);
void bind_water(py::module_& module);

}  // namespace geopursuit::python
