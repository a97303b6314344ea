// Inner parts of the library, for the tests to compare with independent results.
#include <pybind11/eigen.h>

#include "atoms/atom.hpp"
#include "atoms/slepian.hpp"
#include "collocation/collocation.hpp"
#include "compression/target.hpp"
#include "conversions.hpp"
#include "forward/fast_sum.hpp"
#include "forward/spectral_operator.hpp"
#include "global/global_collocation.hpp"
#include "linear/tikhonov.hpp"
#include "model/prediction.hpp"
#include "model/stokes.hpp"
#include "other_kinds.hpp"
#include "problem/autoregression.hpp"
#include "problem/condensation.hpp"
#include "problem/setup.hpp"
#include "problem/sobolev.hpp"
#include "problem/survey.hpp"
#include "search/finite_search.hpp"
#include "search/harmonic_norms.hpp"
#include "search/scan_search.hpp"
#include "search/zonal_search.hpp"
#include "sliding/motion.hpp"
#include "sliding/refiner.hpp"
#include "sphere/gauss_grid.hpp"
#include "sphere/gridded_transform.hpp"
#include "sphere/ring_transform.hpp"
#include "support/dense.hpp"
#include "support/system.hpp"

namespace geopursuit::python {
namespace {

const Body earth{earth_radius, earth_gm};

std::vector<Observations> to_data(const py::list& data) {
  std::vector<Observations> sets;
  for (const py::handle set : data) sets.push_back(to_observations(set));
  return sets;
}

ObservationSets to_sets(const py::list& data) {
  std::vector<std::string> warnings;
  return observation_sets(Compute(), to_data(data), {}, warnings);
}

// Unscaled.
Problem problem_of(const py::handle& data, std::shared_ptr<const Noise> noise,
                   std::unique_ptr<const Penalty> penalty) {
  const Compute compute;
  const Observations set = to_observations(data);
  Operator plain(compute, {make_rows(compute, set.coordinates, set.second, set.quantity,
                                     {earth_radius, earth_gm})});
  return {Misfit({std::move(plain), std::move(noise)},
                 Vector::Map(set.values.data(), std::ssize(set.values))),
          std::move(penalty)};
}

// A pursuit that has taken the given atoms in one cycle.
class State {
 public:
  State(const py::handle& data, double regularization, const py::handle& taken)
      : problem_(problem_of(data, std::make_shared<IndependentNoise>(),
                            std::make_unique<SobolevPenalty>(Compute()))),
        approximation_(problem_, regularization, 100) {
    for (const Atom& atom : to_atoms(taken)) approximation_.take(atom);
  }

  // With the spline, and the gradient in the centre.
  [[nodiscard]] Jet gain(const py::handle& atom) const {
    const std::optional<Zonal> zonal = Zonal::of(to_atom(atom));
    if (!zonal) reject("only kernels and wavelets have a centre");
    return ZonalSearch(approximation_, zonal->family).gain_with_gradient(*zonal);
  }

  // J and its gradient in the variables of a slide, which are the first of those given.
  [[nodiscard]] std::pair<double, Vector> slide(const Vector& variables) const {
    const Expansion& start = approximation_.expansion();
    const Motion motion(start, problem_.forward().squared_norms(start.fields),
                        problem_.sensitivity(), approximation_.regularization());
    if (variables.size() < motion.size()) reject("a slide has ", motion.size(), " variables");
    Vector gradient(motion.size());
    const double objective =
        motion.evaluate(SlidingObjective(approximation_), variables.head(motion.size()), gradient);
    return {objective, gradient};
  }

  // Whether a slide was sketched, the J that it claims, and the true J before and after it.
  py::tuple refine(bool is_final) {
    const double before = approximation_.objective();
    const Refiner refiner(approximation_, 0, before, is_final ? Effort::final : Effort::on_the_way);
    const ScoredExpansion slid = refiner.relax(approximation_.expansion());
    approximation_.replace_if_below(slid.expansion, std::numeric_limits<double>::infinity());
    return py::make_tuple(refiner.is_sketch(), slid.objective, before, approximation_.objective());
  }

 private:
  Problem problem_;
  Approximation approximation_;
};

std::pair<Vector, Spectrum> transform(const std::string& kind, const Points& points,
                                      const Spectrum& spectrum, const Vector& values, int threads) {
  const int degree = degree_of(spectrum);
  const auto both_ways = [&](const Transform& chosen) {
    return std::pair(chosen.synthesize(spectrum), chosen.adjoint(values));
  };
  return with_threads(threads, {}, [&](const Compute& compute) {
    if (kind == "ring") return both_ways(RingTransform(compute, points, degree));
    return both_ways(GriddedTransform(compute, points, degree,
                                      kind == "fast" ? Accuracy::fast : Accuracy::exact));
  });
}

double sobolev_product(const py::handle& left, const py::handle& right) {
  const Compute compute;
  const Field probed = field_of(to_atom(left));
  const Field other = field_of(to_atom(right));
  return FieldProducts(SobolevPenalty(compute), probed, other.term_degree()).with(other);
}

// Whether the minimiser ends on the dual system, within so many iterations and spare bytes.
bool is_dual(const py::list& data, double regularization, int degree, int iterations,
             double spare_bytes) {
  const Problem problem = set_up_problem(Compute(), to_sets(data), earth);
  TikhonovSolver solver(problem, Accuracy::exact, spare_bytes, degree);
  TikhonovSolver::Solution solution;
  solver.solve(problem.misfit().data(), regularization / problem.units().regularization, 1e-20,
               iterations, solution);
  return solver.is_dual();
}

// What each solver makes of a penalty and a noise that the library does not have.
py::dict solve_other_kinds(const py::handle& data, double correlation, double regularization,
                           const py::handle& atoms, int degree) {
  const Problem problem = problem_of(data, std::make_shared<AutoregressiveNoise>(correlation),
                                     std::make_unique<EnergyPenalty>(Compute()));
  const auto pursue = [&](AtomSearch&& search) {
    Approximation approximation(problem, regularization, 4);
    for (int step = 1; step <= 10; ++step) {
      approximation.take(search.propose(approximation, step).atom);
    }
    return approximation;
  };
  const auto describe = [](const Expansion& expansion, double objective) {
    return py::make_tuple(to_python(expansion.atoms), expansion.coefficients, objective);
  };
  const Repertoire repertoire{{Family::harmonic, Family::kernel, Family::wavelet}, degree, 0};
  const Approximation finite = pursue(FiniteSearch(problem, to_atoms(atoms)));
  const Approximation learnt =
      pursue(ScanSearch(problem, repertoire, regularization, ScanSearch::Purpose::greedy));
  const ScoredExpansion slid =
      Refiner(learnt, 0, learnt.objective(), Effort::final).relax(learnt.expansion());
  TikhonovSolver::Solution minimiser;
  TikhonovSolver(problem, Accuracy::exact, 1e9, degree)
      .solve(problem.misfit().data(), regularization, 1e-20, 1000, minimiser);

  py::dict results;
  results["finite"] = describe(finite.expansion(), finite.objective());
  results["learnt"] = describe(learnt.expansion(), learnt.objective());
  results["slid"] = describe(slid.expansion, slid.objective);
  results["minimiser"] = minimiser.spectrum;
  return results;
}

// B weights and B' values, by the fast sum at the precision of a fit.
std::pair<Vector, Vector> fast_sums(const py::handle& data, const Points& sources,
                                    const Vector& weights, double slack) {
  const Compute compute;
  const Observations set = to_observations(data);
  const std::array rows{
      make_rows(compute, set.coordinates, set.second, set.quantity, {earth_radius, earth_gm})};
  const FastSum sum(compute, rows, sources, FastSum::Precision::fitting, slack);
  return {sum.apply(weights), sum.adjoint(Vector::Map(set.values.data(), std::ssize(set.values)))};
}

// What collocation learns: its atoms' positions and variances, and
// the noise variance of each of the caller's rows.
py::tuple learnt_prior(const py::list& data, double reference_radius) {
  const Compute compute;
  const Body body{reference_radius, earth_gm};
  ObservationSets sets = to_sets(data);
  set_up_survey(compute, sets, place_sets(to_data(data), body), body, false);
  const Collocation collocation(compute, sets, body, {body, {}}, {[] {}, [](Index /*atoms*/) {}});
  Vector noise;
  for (Index set = 0; set < std::ssize(sets); ++set) {
    if (std::ranges::min(sets[set].places) < 0) reject("some rows are thinned out");
    const Vector own =
        collocation.uncertainty().noise_variances(collocation.network().rows_of(set));
    append(noise, own(sets[set].places));
  }
  return py::make_tuple(collocation.atoms().positions, collocation.atoms().variances, noise);
}

// The observables of other_kinds.hpp, or else those of the library.
Observable observable_named(const std::string& name) {
  for (const QuantityTraits& traits : other_observables) {
    if (name == traits.name) return Observable(traits);
  }
  return from_name<Quantity>("quantity", name);
}

RowSet rows_at(const py::handle& points, const std::string& name) {
  return make_rows(Compute(), to_coordinates(points), {}, observable_named(name), earth);
}

// Of a model's field: by the operator, and how much each degree gains.
std::pair<Vector, Vector> observe(const Model& model, const py::handle& points,
                                  const std::string& name) {
  const RowSet rows = rows_at(points, name);
  Vector gains(10);
  for (int degree = 0; degree < gains.size(); ++degree)
    gains[degree] = rows.functional.gain(degree);
  return {Operator(Compute(), {rows}).apply(field_of(Compute(), model)), gains};
}

// Between the first rows of two sets, under one layer of this radius.
double layer_covariance(const py::handle& first, const std::string& first_name,
                        const py::handle& second, const std::string& second_name, double radius) {
  const auto site_of = [&](const RowSet& rows) {
    Site site;
    site.add_end(rows.functional, rows.ends.front(), 0, PerLayer::Constant(1, radius));
    return site;
  };
  return Covariance(Compute(), 1)
      .by_layer(site_of(rows_at(first, first_name)), site_of(rows_at(second, second_name)))[0];
}

// A survey of any observable, with nuisance parameters: the gravity disturbance at the points, its
// error bars, the parameters, the mean noise variance and the gross errors.
py::tuple collocate_other_kinds(const py::list& data, const std::string& name,
                                const Matrix& nuisance, const py::handle& points) {
  const Compute compute;
  ObservationSets sets = to_sets(data);
  sets.back().stations.quantity = observable_named(name);
  sets.back().nuisance = Nuisance::of(nuisance);
  Collocation collocation(compute, sets, earth, {earth, {}}, {[] {}, [](Index /*atoms*/) {}});
  if (collocation.solve([](double /*share*/) {}) != Termination::converged) reject("not solved");
  const RowSet rows = rows_at(points, "gravity_disturbance");
  const Vector parameters = collocation.nuisance_parameters();
  return py::make_tuple(
      Vector(Operator(compute, {rows}).apply({.sources = collocation.sources()}).array() +
             parameters[0]),
      standard_deviation(compute, collocation.uncertainty(), to_coordinates(points), {},
                         Quantity::gravity_disturbance),
      parameters, collocation.learnt().noise_variances.mean(), collocation.learnt().gross.errors);
}

// From orbit, with nuisance parameters for each group of rows and noise that the library does not
// have: the spectrum, the noise's variance, and the simulated errors.
py::tuple collocate_globally_other_kinds(const py::handle& data, const Matrix& design,
                                         const std::vector<Index>& groups, double correlation) {
  const Problem plain = problem_of(data, std::make_shared<IndependentNoise>(),
                                   std::make_unique<SobolevPenalty>(Compute()));
  const WhitenedOperator forward(plain.forward().plain(),
                                 std::make_shared<AutoregressiveNoise>(correlation),
                                 {design, groups});
  GlobalCollocation collocation(
      plain.with({forward, plain.misfit().data()}),
      {.coverage = 1, .has_wide_gaps = false, .max_degree = 12, .spare_bytes = 1e9});
  for (int round = 0; round < 10; ++round) collocation.update(GlobalCollocation::Maps::neither);
  if (collocation.finish() != Termination::converged) reject("not solved");
  return py::make_tuple(collocation.field(), collocation.noise().mean_variance(0),
                        collocation.uncertainty(earth).errors);
}

// The weights of a prior that the library does not have, the nuisance parameters, and the end.
py::tuple solve_other_prior(const Matrix& design, const Matrix& covariance, const Matrix& noise,
                            const Matrix& nuisance, const Matrix& values, int iterations) {
  const DensePrior prior(design, covariance);
  const DualSystem system(
      prior, [&](const Vector& rows) -> Vector { return product_of(noise, rows); }, std::identity(),
      nuisance);
  Iterate state{values};
  const Termination termination = system.solve(
      Compute(), state, iterations, [&] { return state.residual.norm() <= 1e-10 * values.norm(); });
  return py::make_tuple(
      Matrix(state.by_product.topRows(design.cols())), system.parameters(state, values.col(0)),
      termination == Termination::converged ? "" : failure_of(termination, state.iterations));
}

// The stored rows, and their misfit to a field.
py::tuple condensed_misfit(const py::list& data, const py::handle& field) {
  const Problem problem = set_up_problem(Compute(), to_sets(data), earth);
  const std::optional<Misfit> misfit = condensed(problem.misfit());
  if (!misfit) reject("the rows are not condensed");
  const Spectrum spectrum = spectrum_of(to_harmonics(field)) / problem.units().coefficient;
  const Vector residual = misfit->data() - misfit->forward().apply({.terms = terms_of(spectrum)});
  return py::make_tuple(residual.size(), residual.squaredNorm() * problem.units().objective);
}

// The matrix that whitens `count` samples of such noise, and that of the transposed call.
std::pair<Matrix, Matrix> whitening_of(const Vector& samples, Index count) {
  const Autoregression model(samples, std::array{Stretch{0, samples.size()}});
  std::pair<Matrix, Matrix> both{Matrix::Identity(count, count), Matrix::Identity(count, count)};
  for (Index column = 0; column < count; ++column) {
    model.whiten(Compute(), both.first.col(column).data(), count);
    model.whiten_transposed(Compute(), both.second.col(column).data(), count);
  }
  return both;
}

Matrix gram_with_slopes(const Points& kernels, const std::vector<Index>& harmonics, double weight,
                        double ratio) {
  return Target(Compute(), Spectrum::Ones(spectrum_size(degree_at(std::ranges::max(harmonics)))),
                {weight, ratio})
      .gram_with_slopes({kernels, harmonics});
}

void bind_probes(py::module_& probes) {
  probes.def("is_dual", is_dual);
  probes.def("solve_other_kinds", solve_other_kinds);
  py::class_<State>(probes, "State")
      .def(py::init<const py::handle&, double, const py::handle&>())
      .def("gain", &State::gain)
      .def("slide", &State::slide)
      .def("refine", &State::refine);
  probes.def("group_memory_bytes", group_memory_bytes);
  probes.def("group_processors", group_processors);
  probes.def("condensed_misfit", condensed_misfit);
  probes.def("whitening_of", whitening_of);
  probes.def("gram_with_slopes", gram_with_slopes);
  probes.def("ranking_norms", [](const py::handle& data, const Vector& weights, int degree) {
    const Problem problem = problem_of(data, std::make_shared<IndependentNoise>(weights),
                                       std::make_unique<SobolevPenalty>(Compute()));
    return ranking_norms(problem.forward(), degree);
  });
  probes.def("fast_sums", fast_sums);
  probes.def("learnt_prior", learnt_prior);
  probes.def("observe", [](const py::handle& atoms, const py::handle& coefficients,
                           const py::handle& points, const std::string& name) {
    return observe({to_atoms(atoms), to_vector(coefficients)}, points, name);
  });
  probes.def("layer_covariance", layer_covariance);
  probes.def("collocate_other_kinds", collocate_other_kinds);
  probes.def("collocate_globally_other_kinds", collocate_globally_other_kinds);
  probes.def("solve_other_prior", solve_other_prior);
  probes.def("transform", transform, py::arg("kind"), py::arg("points"), py::arg("spectrum"),
             py::arg("values"), py::arg("threads") = 0);
  probes.def("through_gauss_grid", [](const Spectrum& spectrum) {
    const GaussGrid grid(Compute(), degree_of(spectrum));
    return grid.adjoint(grid.synthesize(spectrum).cwiseProduct(grid.areas()));
  });
  probes.def("sobolev_product", sobolev_product);
  probes.def("slepian_with_gradient", [](int band_limit, int order, int rank, const CapPose& pose) {
    return SlepianBasis(band_limit).with_gradient({order, rank}, pose);
  });
  probes.def("inverse_root", [](const Matrix& matrix) { return inverse_root(Compute(), matrix); });
  probes.def("ridged_inverse_root",
             [](const Matrix& matrix) { return ridged_inverse_root(Compute(), matrix); });
}

}  // namespace
}  // namespace geopursuit::python

PYBIND11_MODULE(probes, module) { geopursuit::python::bind_probes(module); }
