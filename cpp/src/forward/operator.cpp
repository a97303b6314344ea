#include "forward/operator.hpp"

#include <algorithm>
#include <utility>

#include "forward/kernel_loops.hpp"
#include "forward/spectral_operator.hpp"
#include "sphere/harmonic_walk.hpp"
#include "support/dense.hpp"

namespace geopursuit {
namespace {

constexpr Index most_walked_terms = 500;  // Above this, a transform pays for its set-up.
constexpr Index blocks_per_gram_update = 2;

// The harmonics of a block's rows, by the Kelvin transform: Y_nm / r^(n+1) = R_nm(p / r^2) / r.
class RowWalk {
 public:
  RowWalk(const RowSet& set, const Operator::Block& block) : set_(set) {
    for (std::size_t end = 0; end < set.ends.size(); ++end) {
      const StationBlock rows(set.ends[end], block.first, block.count);
      walks_[end].start(block.count, [&](Index row) {
        const double inverse = 1 / rows.radius[row];
        return std::array{rows.x[row] * square(inverse), rows.y[row] * square(inverse),
                          rows.z[row] * square(inverse), rows.weight[row] * inverse};
      });
    }
  }

  void add(const Term& term, double* values) {
    const double factor = term.weight * set_.functional.factor(term.degree);
    for (std::size_t end = 0; end < set_.ends.size(); ++end) {
      walks_[end].add(term.degree, term.order, factor, values);
    }
  }

 private:
  const RowSet& set_;
  std::array<HarmonicWalk, 2> walks_;
};

}  // namespace

Operator::Operator(Compute compute, std::vector<RowSet> sets)
    : compute_(std::move(compute)), sets_(std::move(sets)) {
  for (Index set = 0; set < std::ssize(sets_); ++set) {
    const Index size = sets_[set].size();
    for (Index first = 0; first < size; first += block_capacity) {
      blocks_.push_back({set, first, rows_ + first, std::min(block_capacity, size - first)});
    }
    rows_ += size;
  }
}

Operator Operator::thinned(Index count) const {
  std::vector<RowSet> samples;
  samples.reserve(sets_.size());
  for (const RowSet& set : sets_) {
    // A small set may carry most of the weight, so it gets more than its share.
    const Index share = std::max(count * set.size() / rows_, count / std::ssize(sets_));
    samples.push_back(geopursuit::thinned(set, share + 1));
  }
  return {compute_, std::move(samples)};
}

template <class Loop>
void Operator::for_each_end(const Block& block, const Loop& loop) const {
  const RowSet& set = sets_[block.set];
  for (const Stations& end : set.ends) {
    const StationBlock rows(end, block.first, block.count);
    if (set.functional.is_plain()) {
      compute_.vectorized([&] { loop(rows, PotentialResponse{}); });
    } else {
      compute_.vectorized([&] { loop(rows, RadialResponse(set.functional)); });
    }
  }
}

void Operator::image(const Block& block, const Field& field, double* values) const {
  std::fill_n(values, block.count, 0);
  for_each_end(block, [&](const StationBlock& rows, const auto& respond) {
    for (const Source& source : field.sources) add_source(rows, respond, source, values);
  });
  if (field.terms.empty()) return;
  compute_.vectorized([&] {
    RowWalk walk(sets_[block.set], block);
    for (const Term& term : field.terms) walk.add(term, values);
  });
}

void Operator::image_jets(const Block& block, const Zonal& zonal, const Eigen::Matrix3d& frame,
                          std::array<BlockValues, 4>& columns) const {
  for (BlockValues& column : columns) std::fill_n(column.begin(), block.count, 0);
  for_each_end(block, [&](const StationBlock& rows, const auto& respond) {
    for (int index = 0; index < zonal.source_count(); ++index) {
      add_source_jets(rows, respond, zonal.source(index), frame, zonal.stretch(index), columns);
    }
  });
}

Vector Operator::apply(const Field& field) const {
  const auto by_blocks = [&](const Field& part) {
    Vector values(rows_);
    compute_.for_each(std::ssize(blocks_), [&](Index index) {
      image(blocks_[index], part, &values[blocks_[index].row]);
    });
    return values;
  };
  if (std::ssize(field.terms) <= most_walked_terms) return by_blocks(field);
  const int degree = field.term_degree();
  const Spectrum spectrum = spectrum_of(compute_, {.terms = field.terms}, degree);
  return by_blocks({.sources = field.sources}) +
         SpectralOperator(*this, degree, Accuracy::exact).apply(spectrum);
}

Eigen::Matrix4Xd Operator::correlate(const Vector& values, const Points& positions) const {
  const Index count = positions.cols();
  const Vector sums = compute_.sum(std::ssize(blocks_), 4 * count, [&](Index index, double* sum) {
    const Block& block = blocks_[index];
    for_each_end(block, [&](const StationBlock& rows, const auto& respond) {
      for (Index source = 0; source < count; ++source) {
        Jet::Map(sum + 4 * source) +=
            correlate_source(rows, respond, positions.col(source), &values[block.row]);
      }
    });
  });
  return sums.reshaped(4, count);
}

Vector Operator::harmonic_norms(const std::vector<Term>& terms) const {
  return compute_.sum(std::ssize(blocks_), std::ssize(terms), [&](Index index, double* sums) {
    const Block& block = blocks_[index];
    compute_.vectorized([&] {
      RowWalk walk(sets_[block.set], block);
      BlockValues values;
      for (Index term = 0; term < std::ssize(terms); ++term) {
        std::fill_n(values.begin(), block.count, 0);
        walk.add(terms[term], values.data());
        sums[term] += dot(values.data(), values.data(), block.count);
      }
    });
  });
}

Vector Operator::squared_norms(std::span<const Field> fields) const {
  // Single harmonics share one walk.
  std::vector<Index> harmonics;
  std::vector<Index> others;
  for (Index index = 0; index < std::ssize(fields); ++index) {
    const bool single = fields[index].sources.empty() && fields[index].terms.size() == 1;
    (single ? harmonics : others).push_back(index);
  }
  const auto term_of = [&](Index index) { return fields[index].terms.front(); };
  std::ranges::sort(harmonics, {}, [&](Index index) { return walking_order(term_of(index)); });
  std::vector<Term> terms(harmonics.size());
  std::ranges::transform(harmonics, terms.begin(), term_of);

  Vector norms = Vector::Zero(std::ssize(fields));
  if (!terms.empty()) norms(harmonics) = harmonic_norms(terms);
  compute_.for_each_range(std::ssize(others), 16, [&](Index first, Index count) {
    BlockValues values;
    for (const Block& block : blocks_) {
      compute_.poll();
      for (const Index index : std::span(others).subspan(first, count)) {
        image(block, fields[index], values.data());
        compute_.vectorized(
            [&] { norms[index] += dot(values.data(), values.data(), block.count); });
      }
    }
  });
  return norms;
}

Matrix Operator::gram(std::span<const Field> fields) const {
  const Index size = std::ssize(fields);
  Matrix gram = Matrix::Zero(size, size);
  Matrix images(blocks_per_gram_update * block_capacity, size);
  for (Index first = 0; first < std::ssize(blocks_); first += blocks_per_gram_update) {
    const auto group = std::span(blocks_).subspan(
        first, std::min(blocks_per_gram_update, std::ssize(blocks_) - first));
    const Index top = group.front().row;
    compute_.for_each(size, [&](Index column) {
      for (const Block& block : group) {
        image(block, fields[column], &images(block.row - top, column));
      }
    });
    add_gram(compute_, gram, images.topRows(group.back().row + group.back().count - top));
  }
  return gram;
}

}  // namespace geopursuit
