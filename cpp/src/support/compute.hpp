// Threads, vector instructions and interruption, passed down as a value.
//
// Work is cut into tasks whose bounds do not depend on the thread count, and partial sums are added
// in task order. So results do not depend on the thread count either.
//
// A call into the library is one OpenMP region, and its loops are task loops. Those end when their
// work does. A `parallel for` ends only once every thread has come by, which on a shared machine
// costs a time slice for each loop.
#pragma once

#include <cstring>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "support/linear_algebra.hpp"

namespace geopursuit {

enum class Instructions { baseline, avx2 };

// AVX2 with FMA where the processor has them, unless GEOPURSUIT_AVX2=0.
Instructions best_instructions();

// Unwinds a computation that was asked to stop.
struct Interrupted : std::exception {};

// Marks a function or a lambda that Compute::vectorized must reach. Clang's `flatten` inlines only
// one level, and would leave the rest compiled for the baseline.
#define GEOPURSUIT_VECTORIZED [[gnu::always_inline]] inline
#define GEOPURSUIT_VECTORIZED_LAMBDA __attribute__((always_inline))

// Four doubles for loops that must keep their state in registers. Only functions that are always
// inlined may pass one: the calling convention differs between the two instruction sets.
using Quad [[gnu::vector_size(32)]] = double;

// Arrays of doubles are not aligned as a Quad is, so they are copied and never cast.
GEOPURSUIT_VECTORIZED Quad quad_at(const double* values) {
  Quad quad;
  std::memcpy(&quad, values, sizeof quad);
  return quad;
}
GEOPURSUIT_VECTORIZED void store_quad(double* values, const Quad& quad) {
  std::memcpy(values, &quad, sizeof quad);
}
GEOPURSUIT_VECTORIZED void add_quad(double* values, const Quad& quad) {
  store_quad(values, quad_at(values) + quad);
}
inline double sum_of_quad(const double* values) {
  return (values[0] + values[1]) + (values[2] + values[3]);
}

// The constructor gives one that has only the calling thread. `in_parallel_region` gives it more.
class Compute {
 public:
  explicit Compute(Instructions instructions = best_instructions()) : instructions_(instructions) {}

  // Runs the work on the calling thread, as the master of one OpenMP region. The region's other
  // threads take the tasks of its loops. 0 threads are OpenMP's default. `interrupted` may be
  // empty, and is asked on the calling thread only.
  static void in_parallel_region(int threads, std::function<bool()> interrupted,
                                 const std::function<void(const Compute&)>& work);

  [[nodiscard]] Instructions instructions() const { return instructions_; }

  // Runs task(0) to task(count - 1), and rethrows what any of them throws. Idle threads join
  // the loops within a task too.
  void for_each(Index count, const std::function<void(Index)>& task) const;

  // Runs task(first, size) over consecutive ranges.
  void for_each_range(Index count, Index range,
                      const std::function<void(Index, Index)>& task) const;

  // The sum of task(0) to task(count - 1), each of which adds to a vector of zeros.
  Vector sum(Index count, Index length, const std::function<void(Index, double*)>& task) const;

  // The same threads, for work that must not be left half done.
  [[nodiscard]] Compute uninterruptible() const;

  // Throws Interrupted if the caller has asked to stop. Cheap, and safe on any thread.
  void poll() const;

  // Runs a lambda, compiled together with all it calls for the chosen instruction set.
  template <class Loop>
  void vectorized(const Loop& loop) const {
#ifdef GEOPURSUIT_HAS_AVX2
    if (instructions_ == Instructions::avx2) {
      run_with_avx2(loop);
      return;
    }
#endif
    loop();
  }

 private:
#ifdef GEOPURSUIT_HAS_AVX2
  template <class Loop>
  [[gnu::target("avx2,fma"), gnu::flatten]] static void run_with_avx2(const Loop& loop) {
    loop();
  }
#endif

  struct Watch;

  int threads_ = 1;
  Instructions instructions_;
  std::shared_ptr<Watch> watch_;
};

// The result of work(compute), from Compute::in_parallel_region.
template <class Work>
auto with_threads(int threads, std::function<bool()> interrupted, const Work& work) {
  std::optional<std::invoke_result_t<Work, Compute>> result;
  Compute::in_parallel_region(threads, std::move(interrupted),
                              [&](const Compute& compute) { result.emplace(work(compute)); });
  return std::move(*result);
}

}  // namespace geopursuit
