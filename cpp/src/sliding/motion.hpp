// The variables of a slide: every coefficient, and the centre of every kernel and wavelet.
//
// Each is scaled so that a unit step changes J by about 1. An atom's coefficient shrinks as the
// atom rises, at the rate that keeps its share of J constant; that uncouples the two.
#pragma once

#include <vector>

#include "atoms/expansion.hpp"
#include "sliding/objective.hpp"
#include "sphere/geometry.hpp"

namespace geopursuit {

class Motion {
 public:
  // `energies` holds |T d|^2 + lambda |d|^2 of each atom.
  Motion(Expansion start, const Vector& energies, const Sensitivity& sensitivity,
         double regularization);

  [[nodiscard]] Index size() const { return start_.size() + 3 * std::ssize(movers_); }

  // J, and its gradient in the variables.
  double evaluate(const SlidingObjective& sliding_objective, const Vector& variables,
                  Vector& gradient) const;

  // The derivative of the whole field in each variable, by differences: good for preconditioning.
  [[nodiscard]] std::vector<Field> tangents() const;

  [[nodiscard]] Expansion result(const Vector& variables) const;

 private:
  struct Mover {
    Index place;
    Index first_source;
    Family family;
    TangentChart chart;
    double height;  // The logit of the scale within its bounds.
    double shrinkage;
    double reach;  // The step that moves the atom by about its own width.
    Vector3 units;
  };

  [[nodiscard]] Vector3 offset_of(Index mover, const Vector& variables) const;
  [[nodiscard]] Zonal zonal_of(Index mover, const Vector& variables) const;
  [[nodiscard]] Field field_of_mover(Index mover, const Vector& variables) const;
  // The moved atoms keep the norming factors of the start.
  [[nodiscard]] Expansion moved(const Vector& variables) const;

  [[nodiscard]] double scale_at(double height) const;
  [[nodiscard]] double scale_by_height(double scale) const;

  double largest_scale_;
  Expansion start_;
  Vector coefficient_units_;
  std::vector<Mover> movers_;
};

}  // namespace geopursuit
