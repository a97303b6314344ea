#include "atoms/slepian.hpp"

#include <algorithm>
#include <tuple>

#include "sphere/geometry.hpp"
#include "sphere/legendre.hpp"
#include "support/decompositions.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

// The commuting matrix of one order, solved. Row j stands for degree order + j.
class OrderProblem {
 public:
  OrderProblem(int band_limit, int order, double cap_cosine)
      : slopes_(band_limit - order + 1), coupling_(band_limit - order) {
    for (int degree = order; degree <= band_limit; ++degree) {
      slopes_[degree - order] = -degree * (degree + 1);
      if (degree == band_limit) break;
      coupling_[degree - order] = (degree * (degree + 2) - band_limit * (band_limit + 2)) /
                                  recurrence_factor(degree + 1, order);
    }
    diagonal_ = cap_cosine * slopes_;
    Eigenpairs pairs = eigenpairs_of_tridiagonal(diagonal_, coupling_);
    values_ = std::move(pairs.values);
    vectors_ = std::move(pairs.vectors);
    for (Index rank = 0; rank < values_.size(); ++rank) make_first_entry_positive(rank);
  }

  [[nodiscard]] const Matrix& vectors() const { return vectors_; }

  // In the cap's cosine, by first-order perturbation.
  [[nodiscard]] Vector derivative(Index rank) const {
    Vector mixing = vectors_.transpose() * slopes_.cwiseProduct(vectors_.col(rank));
    for (Index other = 0; other < mixing.size(); ++other) {
      mixing[other] = other == rank ? 0 : mixing[other] / (values_[rank] - values_[other]);
    }
    return vectors_ * mixing;
  }

 private:
  // The first entry is never zero but may be lost in rounding. The recurrence carries its sign
  // stably up to the largest entry.
  void make_first_entry_positive(Index rank) {
    Index largest = 0;
    vectors_.col(rank).cwiseAbs().maxCoeff(&largest);
    double previous = 0;
    double entry = 1;
    for (Index row = 0; row < largest; ++row) {
      const double below = row > 0 ? coupling_[row - 1] * previous : 0;
      previous = entry;
      entry = ((values_[rank] - diagonal_[row]) * entry - below) / coupling_[row];
    }
    if (entry * vectors_(largest, rank) < 0) vectors_.col(rank) *= -1;
  }

  Vector slopes_;
  Vector coupling_;
  Vector diagonal_;
  Vector values_;
  Matrix vectors_;
};

template <class Column>
void place(Column&& spectrum, int order, const Vector& entries) {
  for (int row = 0; row < entries.size(); ++row) {
    spectrum[position_of(std::abs(order) + row, order)] = entries[row];
  }
}

// The harmonics on the prime meridian, weighted so that sums of squares integrate over a zone.
Matrix zone_samples(const Quadrature& rule, int band_limit, double low, double high) {
  Matrix samples(rule.nodes.size(), spectrum_size(band_limit));
  for (Index node = 0; node < samples.rows(); ++node) {
    const double z = std::lerp(low, high, (rule.nodes[node] + 1) / 2);
    samples.row(node) = std::sqrt(rule.weights[node] * (high - low)) *
                        solid_harmonics({std::sqrt(1 - z * z), 0, z}, band_limit);
  }
  return samples;
}

}  // namespace

CapPose pose_of(const Slepian& slepian) {
  return {std::cos(radians(slepian.cap_radius)), radians(slepian.longitude),
          radians(90 - slepian.latitude), radians(slepian.spin)};
}

CapMode SlepianBasis::mode_at(Index column) {
  const int order = order_at(column);
  return {order, degree_at(column) - std::abs(order)};
}

Index SlepianBasis::column_of(const CapMode& mode) {
  return position_of(std::abs(mode.order) + mode.rank, mode.order);
}

Matrix SlepianBasis::with_gradient(const CapMode& mode, const CapPose& pose) const {
  const OrderProblem problem(band_limit_, std::abs(mode.order), pose[0]);
  Matrix polar = Matrix::Zero(spectrum_size(band_limit_), 2);
  place(polar.col(0), mode.order, problem.vectors().col(mode.rank));
  place(polar.col(1), mode.order, problem.derivative(mode.rank));
  return rotator_.rotate_with_gradient(polar, orientation_of(pose));
}

Matrix SlepianBasis::polar_spectra(double cap_cosine) const {
  Matrix spectra = Matrix::Zero(spectrum_size(band_limit_), spectrum_size(band_limit_));
  for (int order = 0; order <= band_limit_; ++order) {
    const OrderProblem problem(band_limit_, order, cap_cosine);
    for (int rank = 0; order + rank <= band_limit_; ++rank) {
      for (const int kind : {order, -order}) {
        place(spectra.col(column_of({kind, rank})), kind, problem.vectors().col(rank));
      }
    }
  }
  return spectra;
}

// A saved index must name the same function on every platform. So the key is the log odds of
// lying inside the cap, which resolves concentrations near 0 and 1; it is rounded, since a
// hemisphere has exact ties; and it is clamped where rounding noise would decide.
std::vector<CapMode> SlepianBasis::by_concentration(double cap_cosine) const {
  const Quadrature rule = gauss_legendre(band_limit_ + 1);
  const Matrix inside = zone_samples(rule, band_limit_, cap_cosine, 1);
  const Matrix outside = zone_samples(rule, band_limit_, -1, cap_cosine);
  std::vector<std::tuple<long, int, int>> keys;
  for (int order = 0; order <= band_limit_; ++order) {
    const OrderProblem problem(band_limit_, order, cap_cosine);
    std::vector<Index> columns;
    for (int degree = order; degree <= band_limit_; ++degree) {
      columns.push_back(position_of(degree, order));
    }
    const auto energies = [&](const Matrix& zone) -> Vector {
      return product_of(zone(Eigen::indexing::all, columns), problem.vectors())
          .colwise()
          .squaredNorm();
    };
    const Vector odds = energies(outside).cwiseQuotient(energies(inside)).array().log();
    for (int rank = 0; rank < odds.size(); ++rank) {
      keys.emplace_back(std::lround(std::clamp(odds[rank], -46.0, 46.0) * 1e6), 2 * rank + order,
                        order);
    }
  }
  std::ranges::sort(keys);
  std::vector<CapMode> modes;
  for (const auto& [odds, nodes, order] : keys) {
    modes.push_back({order, (nodes - order) / 2});
    if (order > 0) modes.push_back({-order, (nodes - order) / 2});
  }
  return modes;
}

Spectrum SlepianBasis::spectrum(const Slepian& slepian) const {
  const CapPose pose = pose_of(slepian);
  return with_gradient(by_concentration(pose[0])[slepian.index], pose).col(0);
}

Slepian SlepianBasis::atom(const CapMode& mode, const CapPose& pose) const {
  const double tilt = std::remainder(degrees(pose[2]), 360);
  const double half_turn = tilt < 0 ? 180 : 0;  // Tilting backwards is tilting from the far side.
  Slepian slepian{.longitude = std::remainder(degrees(pose[1]) + half_turn, 360),
                  .latitude = 90 - std::abs(tilt),
                  .cap_radius = degrees(std::acos(pose[0])),
                  .spin = std::remainder(degrees(pose[3]) + half_turn, 360),
                  .band_limit = band_limit_};
  const std::vector<CapMode> modes = by_concentration(pose_of(slepian)[0]);
  slepian.index = static_cast<int>(std::ranges::find(modes, mode) - modes.begin());
  return slepian;
}

}  // namespace geopursuit
