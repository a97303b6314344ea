#include "global/order_preconditioner.hpp"

#include "global/tuning.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

std::vector<Index> positions_in_order(int order, int last_degree) {
  std::vector<Index> positions;
  for (int degree = std::abs(order); degree <= last_degree; ++degree)
    positions.push_back(position_of(degree, order));
  return positions;
}

// The mean of those of the cosine and the sine, from every so many blocks of rows.
Matrix normal_block(const WhitenedOperator& forward, Index stride, int order, int last_degree) {
  const Index size = last_degree - order + 1;
  const Index kinds = order == 0 ? 1 : 2;
  std::vector<Term> terms;
  for (int degree = order; degree <= last_degree; ++degree) {
    terms.push_back({degree, order, 1});
    if (order > 0) terms.push_back({degree, -order, 1});
  }
  Matrix normal = Matrix::Zero(size, size);
  Index rows = 0;
  for (Index index = stride / 2; index < std::ssize(forward.blocks()); index += stride) {
    const Operator::Block& block = forward.blocks()[index];
    Matrix images(kinds * block.count, size);
    forward.plain().for_each_image(block, terms, [&](Index term, double* values) {
      forward.noise().whiten(block, values);
      std::copy_n(values, block.count, images.data() + term * block.count);
    });
    add_gram(forward.compute(), normal, images);
    rows += images.rows();
  }
  return static_cast<double>(forward.stored_rows()) / static_cast<double>(rows) * normal;
}

// W, where D W' W D is the inverse of N + D^-2.
Matrix posterior_root(const Compute& compute, const Matrix& normal, const Vector& deviations) {
  Matrix system = deviations.asDiagonal() * normal * deviations.asDiagonal();
  system.diagonal().array() += 1;
  return ridged_inverse_root(compute, std::move(system));
}

std::vector<Matrix> blocks_for_gaps(const WhitenedOperator& forward, const PriorOperator& prior,
                                    const Vector& ratios) {
  const int last = prior.grid().degree();
  const double reach =
      last * std::min(polar_gap_widths(forward.plain()).maxCoeff(), tuning::widest_polar_gap);
  if (reach < tuning::least_gap_reach) return {};
  const WhitenedOperator sample = forward.sample(tuning::gap_rows_per_degree * last);
  const double level = std::sqrt(prior.map()[0] * prior.map().tail<1>()[0]);
  std::vector<Matrix> blocks(static_cast<std::size_t>(reach));
  forward.compute().for_each(std::ssize(blocks), [&](Index index) {
    const auto order = static_cast<int>(index);
    const Vector deviations =
        std::sqrt(level) * prior.deviations()(positions_in_order(order, last));
    const Matrix root =
        posterior_root(forward.compute(), normal_block(sample, 1, order, last), deviations);
    // Degrees that no data resolve are the other preconditioner's.
    const Eigen::ArrayXd own = ratios.tail(root.rows());
    const Matrix right = root * (own / (1 + own)).square().matrix().asDiagonal();
    blocks[order] = deviations.asDiagonal() * product_of(root, right, Transpose::left);
  });
  return blocks;
}

std::vector<Matrix> blocks_for_tracks(const WhitenedOperator& forward, const PriorOperator& prior,
                                      const Vector& ratios, double cycles) {
  int last = prior.grid().degree();
  while (last >= 0 && ratios[last] < tuning::decided_ratio) --last;
  const Index stride = std::ssize(forward.blocks()) / tuning::sampled_track_blocks + 1;
  const double rows = static_cast<double>(forward.stored_rows()) / static_cast<double>(stride);
  // The Gram matrices, and the harmonics with their filters.
  const double cost = rows * square(last) * (last / 9.0 + 8);
  if (!forward.noise().is_along_track() || cost > cycles) return {};
  std::vector<Matrix> blocks(last + 1);
  forward.compute().for_each(last + 1, [&](Index index) {
    const auto order = static_cast<int>(index);
    const Vector deviations =
        std::sqrt(prior.mean_level()) * prior.deviations()(positions_in_order(order, last));
    const Matrix root =
        posterior_root(forward.compute(), normal_block(forward, stride, order, last), deviations);
    blocks[order] = deviations.asDiagonal() * root.transpose();
  });
  return blocks;
}

}  // namespace

Eigen::Array2d polar_gap_widths(const Operator& forward) {
  Eigen::Array2d sines = Eigen::Array2d::Constant(-1);
  for (const RowSet& set : forward.sets()) {
    const Vector own = set.ends.front().z.cwiseQuotient(set.ends.front().radius);
    sines = sines.max(Eigen::Array2d(own.maxCoeff(), -own.minCoeff()));
  }
  return sines.min(1.0).acos();
}

OrderPreconditioner::OrderPreconditioner(const WhitenedOperator& forward,
                                         const PriorOperator& prior, const Vector& ratios,
                                         double cycles)
    : of_gaps_(blocks_for_gaps(forward, prior, ratios)),
      of_tracks_(blocks_for_tracks(forward, prior, ratios, cycles)) {}

void OrderPreconditioner::add_to(Spectrum& result, const Spectrum& spectrum) const {
  for (const std::vector<Matrix>* blocks : {&of_gaps_, &of_tracks_}) {
    const int orders = static_cast<int>(blocks->size());
    for (int order = 1 - orders; order < orders; ++order) {
      const Matrix& block = (*blocks)[std::abs(order)];
      const std::vector<Index> positions =
          positions_in_order(order, std::abs(order) + static_cast<int>(block.rows()) - 1);
      const Vector sums =
          product_of(block, product_of(block, Vector(spectrum(positions)), Transpose::left));
      result(positions) += sums;
    }
  }
}

}  // namespace geopursuit
