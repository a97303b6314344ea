#include "forward/fast_sum.hpp"

#include <algorithm>

#include "forward/direct_sum.hpp"

namespace geopursuit {
namespace {

// Two groups are far apart if their radii sum to less than this share of their distance.
constexpr double usual_opening = 0.5;
constexpr double widest_opening = 0.7;

Probes probes_of_sets(std::span<const RowSet> sets) {
  Probes all;
  for (const RowSet& rows : sets) append_columns(all, probes_of(rows));
  return all;
}

Index count_rows(std::span<const RowSet> sets) {
  Index count = 0;
  for (const RowSet& rows : sets) count += rows.size();
  return count;
}

// A conversion costs about the square of a series' length, so leaves grow with that length. Those
// of the sparser side hold fewer, so that both sides' are about as wide.
Index leaf_size(const Multipoles& multipoles, Index own, Index others) {
  const double ratio = std::sqrt(static_cast<double>(own) / static_cast<double>(others));
  return std::llround(static_cast<double>(multipoles.size()) * std::clamp(ratio, 0.1, 4.0));
}

}  // namespace

FastSum::Side::Side(const Probes& unordered, Index leaf_size)
    : tree(unordered.topRows<3>(), leaf_size, PointTree::Halve::extent),
      probes(unordered(Eigen::indexing::all, tree.order())),
      generations{0},
      far(tree.nodes().size()),
      near(tree.nodes().size()) {
  for (Index node = 1; node < std::ssize(tree.nodes()); ++node) {
    if (tree.nodes()[node].parent >= generations.back()) generations.push_back(node);
  }
  generations.push_back(std::ssize(tree.nodes()));
}

FastSum::FastSum(const Compute& compute, std::span<const RowSet> sets, const Points& sources,
                 Precision precision, double slack)
    : compute_(compute),
      multipoles_(compute, static_cast<int>(precision)),
      pairs_per_series_(multipoles_.size() * multipoles_.size() / 12),
      slack_(slack),
      leaf_rows_(leaf_size(multipoles_, count_rows(sets), sources.cols())),
      of_rows_(probes_of_sets(sets), leaf_rows_),
      of_sources_(probes_of_sources(sources),
                  leaf_size(multipoles_, sources.cols(), count_rows(sets))) {
  for (const RowSet& rows : sets) {
    const Index count = rows.size() * std::ssize(rows.ends) * std::ssize(rows.functional.terms());
    for (Index probe = 0; probe < count; ++probe)
      row_of_probe_.push_back(rows_ + probe % rows.size());
    rows_ += rows.size();
  }
  pair_up(0, 0);
}

// A series' error reaches all rows of its group alike, so the equations feel it the more, the more
// rows lie under the wider group. Such pairs are few, and their accuracy costs little.
double FastSum::opening_for(const PointTree::Node& rows, const PointTree::Node& sources) const {
  const double covered = static_cast<double>(rows.count) *
                         std::max(1.0, square(sources.radius / (rows.radius + tiny)));
  const double leaves = std::max(1.0, covered / static_cast<double>(leaf_rows_));
  const double allowed = slack_ / square(leaves);
  if (allowed <= 1) return usual_opening;
  return std::min(widest_opening,
                  usual_opening * std::pow(allowed, 1.0 / (multipoles_.degree() + 1)));
}

void FastSum::pair_up(int row_node, int source_node) {
  const PointTree::Node& rows = of_rows_.tree.nodes()[row_node];
  const PointTree::Node& sources = of_sources_.tree.nodes()[source_node];
  const bool is_far = rows.radius + sources.radius <
                      opening_for(rows, sources) * (rows.centre - sources.centre).norm();
  const bool is_cheap = rows.count * sources.count <= pairs_per_series_;
  if (is_far || is_cheap || (rows.is_leaf() && sources.is_leaf())) {
    const auto list = is_far && !is_cheap ? &Side::far : &Side::near;
    (of_rows_.*list)[row_node].push_back(source_node);
    (of_sources_.*list)[source_node].push_back(row_node);
    return;
  }
  const bool opens_rows = sources.is_leaf() || (!rows.is_leaf() && rows.radius > sources.radius);
  for (const int half : {0, 1}) {
    pair_up(opens_rows ? static_cast<int>(rows.child) + half : row_node,
            opens_rows ? source_node : static_cast<int>(sources.child) + half);
  }
}

Eigen::MatrixXcd FastSum::moments_of(const Side& side, const Vector& strengths) const {
  const auto& nodes = side.tree.nodes();
  Eigen::MatrixXcd moments = Eigen::MatrixXcd::Zero(multipoles_.size(), std::ssize(nodes));
  for (Index generation = std::ssize(side.generations) - 2; generation >= 0; --generation) {
    const Index first = side.generations[generation];
    compute_.for_each(side.generations[generation + 1] - first, [&](Index index) {
      const PointTree::Node& node = nodes[first + index];
      auto* const own = moments.col(first + index).data();
      if (node.is_leaf()) {
        multipoles_.gather(side.probes.middleCols(node.first, node.count), &strengths[node.first],
                           node.centre, own);
        return;
      }
      for (const Index child : {node.child, node.child + 1}) {
        multipoles_.shift_moments(moments.col(child).data(), nodes[child].centre - node.centre,
                                  own);
      }
    });
  }
  return moments;
}

Vector FastSum::transfer(const Side& from, const Side& to, const Vector& strengths) const {
  const Vector ordered = strengths(from.tree.order());
  const Eigen::MatrixXcd moments = moments_of(from, ordered);
  const auto& origins = from.tree.nodes();
  const auto& nodes = to.tree.nodes();
  Eigen::MatrixXcd locals = Eigen::MatrixXcd::Zero(multipoles_.size(), std::ssize(nodes));
  Vector sums = Vector::Zero(to.probes.cols());

  const auto add_far = [&](Index index) {
    const PointTree::Node& node = nodes[index];
    auto* const local = locals.col(index).data();
    if (index > 0) {
      multipoles_.shift_local(locals.col(node.parent).data(),
                              node.centre - nodes[node.parent].centre, local);
    }
    std::vector<Multipoles::FarGroup> groups;
    for (const int origin : to.far[index]) {
      groups.push_back({moments.col(origin).data(), node.centre - origins[origin].centre});
    }
    multipoles_.moments_to_local(groups, local);
    if (!node.is_leaf()) return;
    multipoles_.evaluate(local, to.probes.middleCols(node.first, node.count), node.centre,
                         &sums[node.first]);
  };
  const auto add_near = [&](Index index) {
    Index count = 0;
    for (const int origin : to.near[index]) count += origins[origin].count;
    if (count == 0) return;
    NearList list(count, 10);
    // Of a source, only the position is read.
    const Index entries = &from == &of_sources_ ? 3 : 9;
    for (const int origin : to.near[index]) {
      const PointTree::Node& group = origins[origin];
      count -= group.count;
      list.block(count, 0, group.count, entries) =
          from.probes.block(0, group.first, entries, group.count).transpose();
      list.col(9).segment(count, group.count) = ordered.segment(group.first, group.count);
    }
    const auto add = &from == &of_sources_ ? add_from_sources : add_from_probes;
    add(compute_, list, to.probes.middleCols(nodes[index].first, nodes[index].count),
        &sums[nodes[index].first]);
  };
  // The nodes of one generation share no probe.
  for (std::size_t generation = 0; generation + 1 < to.generations.size(); ++generation) {
    const Index first = to.generations[generation];
    compute_.for_each(to.generations[generation + 1] - first, [&](Index index) {
      add_far(first + index);
      add_near(first + index);
    });
  }
  Vector result(sums.size());
  result(to.tree.order()) = sums;
  return result;
}

Vector FastSum::apply(const Vector& weights) const {
  const Vector at_probes = transfer(of_sources_, of_rows_, weights);
  Vector values = Vector::Zero(rows_);
  for (Index probe = 0; probe < at_probes.size(); ++probe) {
    values[row_of_probe_[probe]] += at_probes[probe];
  }
  return values;
}

Vector FastSum::adjoint(const Vector& values) const {
  return transfer(of_rows_, of_sources_, values(row_of_probe_));
}

}  // namespace geopursuit
