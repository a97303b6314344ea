#include "prior/covariance.hpp"

#include <algorithm>

#include "prior/file_constants.hpp"
#include "sphere/angles.hpp"

namespace geopursuit {
namespace {

// One probe of each site, with a column for each of its numbers. The rows of sites that lack it
// have no effect, and neither have three more, which fill the last quad.
class ProbeColumns {
 public:
  enum Column : Index { direction = 0, horizontal = 3, up = 6, weights = 7, carried = 10 };
  static constexpr Index gap(Index layer) { return carried + 2 + 2 * layer; }
  static constexpr Index scale(Index layer) { return gap(layer) + 1; }

  ProbeColumns(std::span<const Site> sites, Index slot, Index layers)
      : stride_(std::ssize(sites) + 3), numbers_(stride_ * gap(layers)) {
    for (Index row = 0; row < stride_; ++row) {
      const auto put = [&](Index column, const auto& values) {
        for (const double value : values) numbers_[column++ * stride_ + row] = value;
      };
      if (row >= std::ssize(sites) || slot >= sites[row].count) {
        for (Index layer = 0; layer < layers; ++layer) put(gap(layer), std::array{1.0});
        continue;
      }
      const Site::Probe& probe = sites[row].storage[slot];
      put(direction, probe.direction);
      put(horizontal, probe.horizontal);
      put(up, std::array{probe.up});
      put(weights, probe.weights);
      put(carried, probe.carried);
      for (Index layer = 0; layer < layers; ++layer)
        put(gap(layer), std::array{probe.gaps[layer], probe.scales[layer]});
      has_second_ = has_second_ || probe.weights[2] != 0;
    }
  }

  static std::vector<ProbeColumns> of(std::span<const Site> sites, Index layers) {
    std::vector<ProbeColumns> slots;
    for (const Site& site : sites) {
      while (std::ssize(slots) < site.count) slots.emplace_back(sites, std::ssize(slots), layers);
    }
    return slots;
  }

  [[nodiscard]] Index count() const { return stride_ - 3; }
  [[nodiscard]] bool has_second() const { return has_second_; }
  [[nodiscard]] GEOPURSUIT_VECTORIZED Quad at(Index row, Index column) const {
    return quad_at(numbers_.data() + column * stride_ + row);
  }

 private:
  Index stride_;
  std::vector<double> numbers_;
  bool has_second_ = false;
};

// Where the covariances of consecutive rows are added, with room for three more. The layers lie
// `stride` apart, so 0 sums them.
struct Destination {
  double* values;
  Index layers;
  Index stride;
};

// With steps s and s' from the two points, and a(s) = |p(s)|^2 / |p|^2, the closed form is
// (a a' - t^2) D^-1.5, where D = a a' - 2 t p(s).p'(s') / (r r') + t^2. Below, d_ij and g_ij are
// the Taylor coefficients of D and D^-1.5 over their values, related by the recurrence of a power.
template <bool HasSecond>
GEOPURSUIT_VECTORIZED void add_four(const ProbeColumns& probes, Index row, const Site::Probe& other,
                                    const Destination to) {
  using enum ProbeColumns::Column;
  const auto own = [&](Index column)
                       GEOPURSUIT_VECTORIZED_LAMBDA { return probes.at(row, column); };
  Quad chord{};
  Quad aside{};
  Quad other_aside{};
  Quad steps{};
  for (Index axis = 0; axis < 3; ++axis) {
    const Quad apart = own(direction + axis) - other.direction[axis];
    chord += apart * apart;
    aside += own(horizontal + axis) * apart;
    other_aside -= other.horizontal[axis] * apart;
    steps += (own(up) * own(direction + axis) + own(horizontal + axis)) *
             (other.up * other.direction[axis] + other.horizontal[axis]);
  }
  const Quad rise = 2 * own(up);
  const double other_rise = 2 * other.up;
  const Quad away = own(up) * chord + 2 * aside;
  const Quad other_away = other.up * chord + 2 * other_aside;
  const Quad v0 = own(weights);
  const Quad v1 = own(weights + 1);
  const Quad c0 = own(carried);
  const auto [w0, w1, w2] = other.weights;
  const auto [e0, e1] = other.carried;
  for (Index layer = 0; layer < to.layers; ++layer) {
    const Quad gap = other.gaps[layer] + own(ProbeColumns::gap(layer)) * (1 - other.gaps[layer]);
    const Quad t = 1 - gap;
    const Quad inverse = 1 / (gap * gap + t * chord);
    const Quad d10 = (rise * gap + t * away) * inverse;
    const Quad d01 = (other_rise * gap + t * other_away) * inverse;
    const Quad d11 = (rise * other_rise - 2 * steps * t) * inverse;
    const Quad g10 = -1.5 * d10;
    const Quad g01 = -1.5 * d01;
    const Quad g11 = -1.5 * d11 - 2.5 * d01 * g10;
    // The sums over j, under the other's weights and under what is carried to them.
    Quad plain0 = w0 + w1 * g01;
    Quad plain1 = w0 * g10 + w1 * g11;
    Quad carried0 = Quad{} + e0;
    Quad carried1 = e0 * g10;
    Quad plain{};
    Quad rest{};
    if constexpr (HasSecond) {
      const Quad d12 = rise * inverse;
      const Quad d21 = other_rise * inverse;
      const Quad g02 = -1.25 * d01 * g01 - 1.5 * inverse;
      const Quad g20 = -1.25 * d10 * g10 - 1.5 * inverse;
      const Quad g12 = -1.5 * (d10 * g02 + d11 * g01 + d12) - d01 * g11 - inverse * g10;
      const Quad g21 = -1.5 * (d01 * g20 + d11 * g10 + d21) - d10 * g11 - inverse * g01;
      const Quad g22 = -1.25 * (d10 * g12 + d11 * g11 + d12 * g10) -
                       1.5 * (inverse * (g02 + 1) + d21 * g01) - d01 * g21 - inverse * g20;
      const Quad v2 = own(weights + 2);
      plain0 += w2 * g02;
      plain1 += w2 * g12;
      carried0 += e1 * g01;
      carried1 += e1 * g11;
      plain = v2 * (w0 * g20 + w1 * g21 + w2 * g22);
      rest = v2 * (e0 * g20 + e1 * g21) + own(carried + 1) * (plain1 + carried1);
    }
    plain += v0 * plain0 + v1 * plain1;
    rest += v0 * carried0 + v1 * carried1 + c0 * (plain0 + carried0);
    add_quad(to.values + layer * to.stride, own(ProbeColumns::scale(layer)) * other.scales[layer] *
                                                inverse * (gap * (1 + t) * plain + rest) *
                                                square_root(inverse));
  }
}

// Of the sites from `first` on.
void add_covariances(const Compute& compute, const std::vector<ProbeColumns>& slots, Index first,
                     const Site& other, const Destination& to) {
  for (const ProbeColumns& probes : slots) {
    for (const Site::Probe& probe : other.probes()) {
      const bool has_second = probes.has_second() || probe.weights[2] != 0;
      compute.vectorized([&] {
        for (Index row = first; row < probes.count(); row += 4) {
          const Destination four{to.values + (row - first), to.layers, to.stride};
          if (has_second) {
            add_four<true>(probes, row, probe, four);
          } else {
            add_four<false>(probes, row, probe, four);
          }
        }
      });
    }
  }
}

}  // namespace

void Site::add_end(const Functional& functional, const Stations& end, Index row,
                   const PerLayer& radii) {
  const double radius = end.position(row).norm();
  for (const Derivative& term : functional.terms()) {
    Probe& probe = storage.at(count++);
    Vector3::Map(probe.direction.data()) = end.position(row) / radius;
    Vector3::Map(probe.horizontal.data()) = end.horizontal(row, term);
    probe.up = term.direction[2];
    const auto [value, first, second] = term.weights;
    probe.weights = {value, first, 2 * second};
    probe.carried = {2 * (probe.up * first + second), 4 * probe.up * second};
    probe.gaps.fill(1);
    probe.scales.fill(0);
    for (Index layer = 0; layer < radii.size(); ++layer) {
      probe.gaps[layer] = 1 - radii[layer] / radius;
      probe.scales[layer] = end.weight[row] / (radius * std::sqrt(4 * pi));
    }
  }
}

void Site::start_at(Index layer) {
  for (Probe& probe : probes()) std::fill_n(probe.scales.begin(), layer, 0);
}

void Site::scale(const PerLayer& factors) {
  for (Probe& probe : probes()) {
    for (Index layer = 0; layer < factors.size(); ++layer) probe.scales[layer] *= factors[layer];
  }
}

PerLayer Covariance::by_layer(const Site& one, const Site& other) const {
  Eigen::Array<double, 4, most_layers> values = decltype(values)::Zero();
  add_covariances(compute_, ProbeColumns::of(std::span(&one, 1), layers_), 0, other,
                  {values.data(), layers_, 4});
  return values.row(0).head(layers_);
}

Matrix Covariance::table(std::span<const Site> sites) const {
  const Index count = std::ssize(sites);
  const auto slots = ProbeColumns::of(sites, layers_);
  Matrix result = Matrix::Zero(count * (count + 1) / 2 + 3, layers_);
  for (Index column = 0, pair = 0; column < count; pair += count - column++)
    add_covariances(compute_, slots, column, sites[column],
                    {&result(pair, 0), layers_, result.rows()});
  return result;
}

Matrix Covariance::between(std::span<const Site> sites, std::span<const Site> others,
                           const PerLayer& variances, bool is_lower_triangle) const {
  const auto slots = ProbeColumns::of(sites, layers_);
  Matrix result = Matrix::Zero(std::ssize(sites) + 3, std::ssize(others));
  for (Index column = 0; column < result.cols(); ++column) {
    Site other = others[column];
    other.scale(variances);
    const Index first = is_lower_triangle ? column : 0;
    add_covariances(compute_, slots, first, other, {&result(first, column), layers_, 0});
  }
  return result.topRows(std::ssize(sites));
}

void add_noise(Matrix& covariance, const Vector& variances) {
  for (Index row = 0; row < variances.size(); ++row) {
    double& diagonal = covariance(row, row);
    diagonal += std::max(variances[row], file_constants::least_relative_noise * diagonal);
  }
}

Sites::Sites(const Compute& compute, const Network& network, const Layers& layers)
    : network_(network), layers_(layers.count()) {
  for (Index set = 0; set < std::ssize(network.sets()); ++set) {
    const RowSet& rows = network.sets()[set];
    for (std::size_t end = 0; end < rows.ends.size(); ++end) {
      radii_.at(end).resize(layers.count(), network.size());
      compute.for_each_range(rows.size(), 1024, [&](Index first, Index count) {
        for (Index row = first; row < first + count; ++row) {
          radii_[end].col(network.first_row(set) + row) =
              layers.radii_under(rows.ends[end].position(row));
        }
      });
    }
  }
}

Site Sites::operator[](Index row) const {
  Site site;
  const Index set = network_.set_of(row);
  const RowSet& rows = network_.sets()[set];
  for (std::size_t end = 0; end < rows.ends.size(); ++end) {
    site.add_end(rows.functional, rows.ends[end], row - network_.first_row(set),
                 radii_[end].col(row).tail(layers_));
  }
  return site;
}

std::vector<Site> Sites::of(const std::vector<Index>& rows) const {
  std::vector<Site> sites;
  sites.reserve(rows.size());
  for (const Index row : rows) sites.push_back((*this)[row]);
  return sites;
}

}  // namespace geopursuit
