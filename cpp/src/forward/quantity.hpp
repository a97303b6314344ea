// What each quantity does to the potential. Lengths are in units of the reference radius.
#pragma once

#include <string_view>

#include "geopursuit/observations.hpp"

namespace geopursuit {

// The sphere that a field lives on.
struct Body {
  double radius;
  double gm;
};

// Degree n of the potential at radius r is multiplied by unit * factor(n) / r^power.
struct Functional {
  double constant = 1;
  double linear = 0;  // In n + 1.
  double quadratic = 0;
  int power = 0;
  double unit = 1;

  [[nodiscard]] double factor(int degree) const {
    return constant + (degree + 1) * (linear + (degree + 1) * quadratic);
  }
  [[nodiscard]] bool is_plain() const { return constant == 1 && linear == 0 && quadratic == 0; }
};

// For water height this is only the scale: its field must first be multiplied by loading_factor.
Functional functional_of(Quantity quantity, const Body& body);

// (2 n + 1) / (1 + k_n), which turns the potential of a load and the Earth's yielding into mass.
double loading_factor(int degree);

std::string_view unit_of(Quantity quantity);

bool can_be_fitted(Quantity quantity);

// Whether the quantity is by definition one of the field minus its normal field.
bool is_anomalous(Quantity quantity);

}  // namespace geopursuit
