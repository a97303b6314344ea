#include "sphere/fine_grid.hpp"

#include <algorithm>

#include "sphere/geometry.hpp"
#include "support/large_array.hpp"

namespace geopursuit {
namespace {

// An even number, so that all are mirrored, and enough for the widest window.
Index circles_for(int degree) { return 2 * Fourier::fast_length(std::max(degree / 2 + 1, 4)); }

double colatitude_of(Index circle, Index count) {
  return pi * (static_cast<double>(circle) + 0.5) / static_cast<double>(count);
}

std::vector<Circle> northern_circles(Index count) {
  std::vector<Circle> circles(count / 2);
  for (Index circle = 0; circle < count / 2; ++circle) {
    circles[circle] = {std::cos(colatitude_of(circle, count)), 1};
  }
  return circles;
}

NodeRange wrapped(NodeRange range, Index period) {
  return {(range.first % period + period) % period, range.count};
}

// Where an octet holds the real part of one of its numbers. The imaginary part is four further.
GEOPURSUIT_VECTORIZED Index part_of_row(Index row) { return row % 8 / 4 * 8 + row % 4; }
GEOPURSUIT_VECTORIZED Index part_of_order(Index order) { return order % 2 * 8 + order % 8 / 2; }

GEOPURSUIT_VECTORIZED ComplexOf<Quad> sum_of(const ComplexOf<Quad>& left,
                                             const ComplexOf<Quad>& right) {
  return {left.real + right.real, left.imaginary + right.imaginary};
}
GEOPURSUIT_VECTORIZED ComplexOf<Quad> difference_of(const ComplexOf<Quad>& left,
                                                    const ComplexOf<Quad>& right) {
  return {left.real - right.real, left.imaginary - right.imaginary};
}
GEOPURSUIT_VECTORIZED ComplexOf<Quad> times(const ComplexOf<Quad>& value, double real,
                                            double imaginary) {
  return value * ComplexOf<Quad>{Quad{} + real, Quad{} + imaginary};
}
GEOPURSUIT_VECTORIZED ComplexOf<Quad> times(const ComplexOf<Quad>& value, const double* factors) {
  return {value.real * quad_at(factors), value.imaginary * quad_at(factors)};
}

}  // namespace

Index FineGrid::period_for(int degree) { return 4 * circles_for(degree); }

double FineGrid::cost_for(int degree) {
  const Index period = period_for(degree);
  const auto circles = static_cast<double>(circles_for(degree));
  const double transforms = (degree + 8) * Fourier::cost(period / 2) / 8 +
                            (degree + 2 * circles + 24) * Fourier::cost(period) / 8;
  return 0.45 * circles * DegreeSums::circle_cost(degree) + transforms + 55 * square(circles) + 2e4;
}

FineGrid::FineGrid(const Compute& compute, int degree, const Window& window, NodeRange rows,
                   NodeRange columns)
    : compute_(compute),
      degree_(degree),
      circle_count_(circles_for(degree)),
      groups_(degree / 8 + 1),
      blocks_((rows.count + 7) / 8),
      rows_(wrapped(rows, period_for(degree))),
      columns_(wrapped(columns, period_for(degree))),
      coarse_(Fourier::of(compute, 2 * circle_count_)),
      fine_(Fourier::of(compute, period_for(degree))),
      sums_(compute, northern_circles(circle_count_), degree, tiny),
      order_factors_(8 * groups_) {
  for (Index circle = 0; circle < circle_count_ / 2; ++circle) {
    widths_.push_back(std::sin(colatitude_of(circle, circle_count_)));
  }
  const double cell = 2 * pi / static_cast<double>(fine_->length());
  for (Index wave = 0; wave <= degree; ++wave) {
    // The halves are for taking apart what shares an FFT.
    const double factor = 0.5 / window.response(static_cast<double>(wave) * cell);
    order_factors_[wave / 8 * 8 + wave % 2 * 4 + wave % 8 / 2] = factor;
    // The first circle lies one fine cell from the pole.
    const std::complex<double> shift =
        std::conj(fine_->root(wave)) * (factor / static_cast<double>(coarse_->length()));
    wave_factors_.push_back({shift.real(), shift.imag()});
  }
}

// Gives a phase's two factors, the power of the circle's width, and their number in `circles`.
template <class Phases, class Visit>
void FineGrid::for_each_phase(Index batch, Phases phases, Octet* circles,
                              const Visit& visit) const {
  const Index first = batch * DegreeSums::lanes;
  const Index count = std::min(DegreeSums::lanes, circle_count_ / 2 - first);
  DegreeSums::Lanes powers;
  powers.fill(sums_.scale());
  for (Index order = 0; order < std::ssize(phases); ++order) {
    Octet* north = circles + order / 8 * circle_count_ + first;
    Octet* south = north + circle_count_ - 1 - 2 * first;
    const Index part = part_of_order(order);
    auto& phase = phases[order];
    for (Index lane = 0; lane < count; ++lane) {
      const double power = powers[lane];
      visit(phase.cosine[0][lane], phase.sine[0][lane], power, north[lane].parts() + part);
      visit(phase.cosine[1][lane], phase.sine[1][lane], power, south[-lane].parts() + part);
      powers[lane] = power * widths_[first + lane];
    }
  }
}

// Across a pole, even orders are even and odd ones odd. So two share a sequence.
void FineGrid::refine(const Octet* circles, Index group, Octet* rows) const {
  Fourier::Workspace<Quad> coarse(*coarse_);
  Fourier::Workspace<Quad> fine(*fine_);
  const Index coarse_period = coarse_->length();
  const Index period = fine_->length();
  compute_.vectorized([&] {
    ComplexOf<Quad>* meridian = coarse.input();
    for (Index circle = 0; circle < circle_count_; ++circle) {
      const ComplexOf<Quad>* orders = circles[circle].halves;
      meridian[circle] = sum_of(orders[0], orders[1]);
      meridian[coarse_period - 1 - circle] = difference_of(orders[0], orders[1]);
    }
    const ComplexOf<Quad>* waves = coarse.transform(Exponent::negative);
    ComplexOf<Quad>* padded = fine.cleared_input();
    for (Index wave = 0; wave <= degree_; ++wave) {
      const auto [real, imaginary] = wave_factors_[wave];
      padded[wave] = times(waves[wave], real, imaginary);
      if (wave > 0) padded[period - wave] = times(waves[coarse_period - wave], real, -imaginary);
    }
    const ComplexOf<Quad>* nodes = fine.transform(Exponent::positive);
    const double* factors = &order_factors_[8 * group];
    for (Index block = 0, node = rows_.first; block < blocks_; ++block) {
      Octet by_row[8];
      for (Octet& row : by_row) {
        const ComplexOf<Quad>& opposite = nodes[node == 0 ? 0 : period - node];
        row.halves[0] = times(sum_of(nodes[node], opposite), factors);
        row.halves[1] = times(difference_of(nodes[node], opposite), factors + 4);
        if (++node == period) node = 0;
      }
      Octet* by_order = rows + 8 * (block * groups_ + group);
      for (Index order = 0; order < 8; ++order) {
        for (Index quad = 0; quad < 4; ++quad) {
          const Octet* four = by_row + quad / 2 * 4;
          const Index part = part_of_order(order) + quad % 2 * 4;
          store_quad(by_order[order].parts() + 4 * quad,
                     Quad{four[0].parts()[part], four[1].parts()[part], four[2].parts()[part],
                          four[3].parts()[part]});
        }
      }
    }
  });
}

void FineGrid::coarsen(const Octet* rows, Index group, Octet* circles) const {
  Fourier::Workspace<Quad> coarse(*coarse_);
  Fourier::Workspace<Quad> fine(*fine_);
  const Index coarse_period = coarse_->length();
  const Index period = fine_->length();
  compute_.vectorized([&] {
    ComplexOf<Quad>* nodes = fine.cleared_input();
    const double* factors = &order_factors_[8 * group];
    for (Index row = 0, node = rows_.first; row < 8 * blocks_; ++row) {
      const Octet* by_order = rows + 8 * (row / 8 * groups_ + group);
      const auto every_other = [&](Index first, Index part) GEOPURSUIT_VECTORIZED_LAMBDA {
        return Quad{by_order[first].parts()[part], by_order[first + 2].parts()[part],
                    by_order[first + 4].parts()[part], by_order[first + 6].parts()[part]};
      };
      const Index part = part_of_row(row);
      const ComplexOf<Quad> even = times({every_other(0, part), every_other(0, part + 4)}, factors);
      const ComplexOf<Quad> odd =
          times({every_other(1, part), every_other(1, part + 4)}, factors + 4);
      nodes[node] = sum_of(nodes[node], sum_of(even, odd));
      ComplexOf<Quad>& opposite = nodes[node == 0 ? 0 : period - node];
      opposite = sum_of(opposite, difference_of(even, odd));
      if (++node == period) node = 0;
    }
    const ComplexOf<Quad>* padded = fine.transform(Exponent::negative);
    ComplexOf<Quad>* waves = coarse.cleared_input();
    for (Index wave = 0; wave <= degree_; ++wave) {
      const auto [real, imaginary] = wave_factors_[wave];
      waves[wave] = times(padded[wave], real, -imaginary);
      if (wave > 0) waves[coarse_period - wave] = times(padded[period - wave], real, imaginary);
    }
    const ComplexOf<Quad>* meridian = coarse.transform(Exponent::positive);
    for (Index circle = 0; circle < circle_count_; ++circle) {
      const ComplexOf<Quad>& opposite = meridian[coarse_period - 1 - circle];
      circles[circle].halves[0] = sum_of(meridian[circle], opposite);
      circles[circle].halves[1] = difference_of(meridian[circle], opposite);
    }
  });
}

// Four rows are the real parts of the FFT's sequences, and four the imaginary ones.
void FineGrid::sum_rows(const Octet* orders, double* nodes) const {
  Fourier::Workspace<Quad> fine(*fine_);
  const Index period = fine_->length();
  const auto [first, count] = columns_;
  ComplexOf<Quad>* bins = fine.cleared_input();
  bins[0] = {2 * orders[0].halves[0].real, 2 * orders[0].halves[1].real};
  for (Index order = 1; order <= degree_; ++order) {
    const auto& [near, far] = orders[order].halves;
    bins[order] = {near.real - far.imaginary, near.imaginary + far.real};
    bins[period - order] = {near.real + far.imaginary, far.real - near.imaginary};
  }
  const auto* sums = reinterpret_cast<const double*>(fine.transform(Exponent::positive));
  for (Index column = 0, node = first; column < count; column += 4) {
    const double* four = sums + 8 * node;
    for (Index row = 0; row < 8; ++row) {
      store_quad(nodes + row * count + column,
                 Quad{four[row], four[row + 8], four[row + 16], four[row + 24]});
    }
    node = node + 4 == period ? 0 : node + 4;
  }
}

void FineGrid::gather_rows(const double* nodes, Octet* orders) const {
  Fourier::Workspace<Quad> fine(*fine_);
  const Index period = fine_->length();
  const auto [first, count] = columns_;
  ComplexOf<Quad>* sums = fine.cleared_input();
  for (Index column = 0, node = first; column < count; ++column) {
    const double* rows = nodes + column;
    sums[node].real += Quad{rows[0], rows[count], rows[2 * count], rows[3 * count]};
    sums[node].imaginary +=
        Quad{rows[4 * count], rows[5 * count], rows[6 * count], rows[7 * count]};
    if (++node == period) node = 0;
  }
  const ComplexOf<Quad>* bins = fine.transform(Exponent::negative);
  for (Index order = 0; order <= degree_; ++order) {
    const ComplexOf<Quad>& up = bins[order];
    const ComplexOf<Quad>& down = bins[order == 0 ? 0 : period - order];
    orders[order].halves[0] = {up.real + down.real, up.imaginary - down.imaginary};
    orders[order].halves[1] = {up.imaginary + down.imaginary, down.real - up.real};
  }
  std::fill(orders + degree_ + 1, orders + 8 * groups_, Octet{});
}

void FineGrid::synthesize(const Spectrum& spectrum, double* nodes) const {
  std::vector<Octet> circles(groups_ * circle_count_);
  sums_.synthesize(spectrum, [&](Index batch, std::span<const DegreeSums::Phase> phases) {
    for_each_phase(batch, phases, circles.data(),
                   [](double cosine, double sine, double power, double* parts) {
                     parts[0] = cosine * power;
                     parts[4] = -sine * power;
                   });
  });
  const auto rows = large_array<Octet>(8 * blocks_ * groups_);
  compute_.for_each(
      groups_, [&](Index group) { refine(&circles[group * circle_count_], group, rows.get()); });
  compute_.for_each(blocks_, [&](Index block) {
    sum_rows(&rows[8 * block * groups_], nodes + 8 * block * stride());
  });
}

Spectrum FineGrid::adjoint(const double* nodes) const {
  const auto rows = large_array<Octet>(8 * blocks_ * groups_);
  compute_.for_each(blocks_, [&](Index block) {
    gather_rows(nodes + 8 * block * stride(), &rows[8 * block * groups_]);
  });
  const auto circles = large_array<Octet>(groups_ * circle_count_);
  compute_.for_each(
      groups_, [&](Index group) { coarsen(rows.get(), group, &circles[group * circle_count_]); });
  return sums_.adjoint([&](Index batch, std::span<DegreeSums::Phase> phases) {
    std::memset(phases.data(), 0, phases.size_bytes());
    for_each_phase(batch, phases, circles.get(),
                   [](double& cosine, double& sine, double power, const double* parts) {
                     cosine = parts[0] * power;
                     sine = -parts[4] * power;
                   });
  });
}

}  // namespace geopursuit
