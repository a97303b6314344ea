// The library's views of Python's arrays. Contiguous doubles are not copied.
#pragma once

#include <utility>
#include <vector>

#include "conversions.hpp"
#include "forward/coordinates_view.hpp"
#include "model/harmonics_view.hpp"

namespace geopursuit::python {

// It keeps the arrays alive, so it must outlast its views, and end while the GIL is held.
class Views {
 public:
  CoordinatesView of_coordinates(const py::handle& coordinates) {
    if (coordinates.is_none()) return {};
    const auto parts = coordinates.cast<py::sequence>();
    return {of_array(parts[0]), of_array(parts[1]), of_array(parts[2])};
  }

  HarmonicsView of_harmonics(const py::handle& harmonics) {
    HarmonicsView view;
    view.max_degree = harmonics.attr("max_degree").cast<int>();
    view.cilm = of_array(harmonics.attr("cilm"));
    view.gm = harmonics.attr("gm").cast<double>();
    view.radius = harmonics.attr("radius").cast<double>();
    view.normal_shares = harmonics.attr("_normal_shares").cast<decltype(view.normal_shares)>();
    return view;
  }

 private:
  std::span<const double> of_array(const py::handle& array) {
    const DoubleArray& values = arrays_.emplace_back(array.cast<DoubleArray>());
    return {values.data(), static_cast<std::size_t>(values.size())};
  }

  std::vector<DoubleArray> arrays_;
};

// An array that takes the values over.
inline py::array_t<double> hand_over(std::vector<double> values) {
  auto kept = std::make_unique<std::vector<double>>(std::move(values));
  const py::capsule owner(kept.get(),
                          [](void* vector) { delete static_cast<std::vector<double>*>(vector); });
  const std::vector<double>& owned = *kept.release();
  return py::array_t<double>(std::ssize(owned), owned.data(), owner);
}

}  // namespace geopursuit::python
