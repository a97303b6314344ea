// Regularised orthogonal functional matching pursuit, ROFMP (Schneider and Michel 2022): the field
// f so far, what any atom would gain, and the step that takes one.
//
// A step moves f along d' = d - sum c_k e_k, with c_k = <q_k, T d>. It lowers J by A^2 / B with the
// weight A / B, where
//
//   A = <R, T d'> - lambda <f, d'> = <v, T d> - lambda <f, d>,    B = |T d'|^2 + lambda |d'|^2,
//   v = R - sum (<R, q_k> - lambda <f, e_k>) q_k.
//
// RFMP is the case of a basis that is always empty.
#pragma once

#include "atoms/expansion.hpp"
#include "greedy/orthogonal_basis.hpp"
#include "problem/problem.hpp"

namespace geopursuit {

struct Candidate {
  Atom atom{};
  double gain = 0;  // The drop in J.
};

class Approximation {
 public:
  // The basis restarts after `cycle_length` steps.
  Approximation(const Problem& problem, double regularization, int cycle_length);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const WhitenedOperator& forward() const { return problem_.forward(); }
  [[nodiscard]] double regularization() const { return regularization_; }
  [[nodiscard]] const Expansion& expansion() const { return expansion_; }
  [[nodiscard]] const OrthogonalBasis& basis() const { return basis_; }
  [[nodiscard]] const Vector& residual() const { return residual_; }
  [[nodiscard]] const Vector& target() const { return basis_.size() > 0 ? target_ : residual_; }
  [[nodiscard]] double misfit() const { return misfit_; }
  [[nodiscard]] double objective() const { return misfit_ + regularization_ * penalty_; }
  // Counts the replacements. Between them, atoms keep their places in the expansion.
  [[nodiscard]] Index revision() const { return revision_; }

  [[nodiscard]] double gain(const Field& atom) const;
  // With its gradient in the centre.
  [[nodiscard]] Jet gain(const Zonal& atom) const;

  // The atom d_j of the cycle, and the sum of weights_j d_j.
  [[nodiscard]] const Field& member(Index index) const;
  [[nodiscard]] Field combination(const Vector& weights) const;

  // An interruption of these leaves the expansion and its misfit consistent.
  void take(const Atom& atom);
  // Returns whether the expansion's J was below the one given.
  bool replace_if_below(Expansion expansion, double objective);

  void restart() { basis_.clear(); }
  void set_regularization(double regularization);

 private:
  // A value, and with four columns also its gradient.
  template <int Columns>
  struct Products {
    using Row = Eigen::Matrix<double, 1, Columns>;
    using Rows = Eigen::Matrix<double, Eigen::Dynamic, Columns>;
    Row target;      // <v, T d>
    Row image_norm;  // |T d|^2
    Rows images;     // <q_k, T d>
    Row field;       // <f, d>
    Row norm;        // |d|^2
    Rows members;    // <d_j, d>
  };

  template <int Columns>
  [[nodiscard]] Eigen::Matrix<double, 1, Columns> gain(const Products<Columns>& products) const;
  [[nodiscard]] Products<1> penalty_products(const Field& atom) const;
  void update_target();

  const Problem& problem_;
  double regularization_;
  Expansion expansion_;
  Field field_;
  int term_degree_ = -1;  // The highest of any atom so far.
  Vector residual_;
  double misfit_;
  double penalty_ = 0;
  Index revision_ = 0;

  OrthogonalBasis basis_;
  Vector target_;
  Vector residual_coordinates_;  // <R, q_k>
  Vector field_products_;        // <f, e_k>
};

}  // namespace geopursuit
