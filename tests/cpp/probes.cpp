// Inner parts of the library, for the tests to compare with independent results.
#include <pybind11/eigen.h>

#include "atoms/atom.hpp"
#include "atoms/slepian.hpp"
#include "collocation/collocation.hpp"
#include "compression/target.hpp"
#include "conversions.hpp"
#include "forward/fast_sum.hpp"
#include "linear/tikhonov.hpp"
#include "model/stokes.hpp"
#include "other_kinds.hpp"
#include "problem/autoregression.hpp"
#include "problem/condensation.hpp"
#include "problem/setup.hpp"
#include "problem/sobolev.hpp"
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
bool solves_for_weights(const py::list& data, double regularization, int degree, int iterations,
                        double spare_bytes) {
  std::vector<Observations> sets;
  for (const py::handle set : data) sets.push_back(to_observations(set));
  std::vector<std::string> warnings;
  const Problem problem = set_up_problem(Compute(), sets, {}, Campaign::satellite, warnings);
  TikhonovSolver solver(problem, Accuracy::exact, spare_bytes, degree);
  TikhonovSolver::Solution solution;
  solver.solve(problem.misfit().data(), regularization / problem.units().regularization, 1e-20,
               iterations, solution);
  return solver.solves_for_weights();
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
                                    const Vector& weights) {
  const Compute compute;
  const Observations set = to_observations(data);
  const std::array rows{
      make_rows(compute, set.coordinates, set.second, set.quantity, {earth_radius, earth_gm})};
  const FastSum sum(compute, rows, sources, FastSum::Precision::fitting);
  return {sum.apply(weights), sum.adjoint(Vector::Map(set.values.data(), std::ssize(set.values)))};
}

// What collocation learns: its atoms' positions and variances, which follow the mean's atoms in the
// model, and the noise variance of each of the caller's rows.
py::tuple learnt_prior(const py::list& data, double reference_radius) {
  const Compute compute;
  std::vector<Observations> sets;
  for (const py::handle set : data) sets.push_back(to_observations(set));
  std::vector<std::string> warnings;
  const Survey survey =
      set_up_survey(compute, sets, {.reference_radius = reference_radius}, false, warnings);
  const Collocation collocation(compute, survey, {reference_radius, earth_gm},
                                {[] {}, [](Index /*atoms*/) {}});
  Vector noise;
  for (const auto& places : survey.places) {
    if (std::ranges::min(places) < 0) reject("some rows are thinned out");
    append(noise, collocation.uncertainty()->noise_variances(places));
  }
  return py::make_tuple(collocation.atoms().positions, collocation.atoms().variances, noise);
}

// The stored rows, and their misfit to a field.
py::tuple condensed_misfit(const py::list& data, const py::handle& field) {
  std::vector<Observations> sets;
  for (const py::handle set : data) sets.push_back(to_observations(set));
  std::vector<std::string> warnings;
  const Problem problem = set_up_problem(Compute(), sets, {}, Campaign::satellite, warnings);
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
  probes.def("solves_for_weights", solves_for_weights);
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
}

}  // namespace
}  // namespace geopursuit::python

PYBIND11_MODULE(probes, module) { geopursuit::python::bind_probes(module); }
