#include "support/compute.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <exception>
#include <string_view>
#include <thread>
#include <utility>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "support/system.hpp"
#include "support/team.hpp"

namespace geopursuit {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto polling_interval = std::chrono::milliseconds(100);

// OpenMP's settings say how many threads the user wants, and whether the host is using them itself.
int usable_threads(int wanted) {
#ifdef _OPENMP
  if (omp_in_parallel() != 0) return 1;
  const int processors = omp_get_num_procs();
  const int usual = std::min(omp_get_max_threads(), omp_get_thread_limit());
#else
  const int processors = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  const int usual = processors;
#endif
  // A quota may grant only a few of the machine's processors.
  static const double granted = std::max(1.0, std::ceil(group_processors()));
  return std::min(wanted > 0 ? wanted : static_cast<int>(std::min<double>(usual, granted)),
                  2 * processors);
}

}  // namespace

struct Compute::Watch {
  std::function<bool()> interrupted;
  std::thread::id owner = std::this_thread::get_id();
  Clock::time_point next_poll;
  std::atomic<bool> stopped = false;
};

Instructions best_instructions() {
#ifdef GEOPURSUIT_HAS_AVX2
  static const bool wanted = [] {
    const char* setting = std::getenv("GEOPURSUIT_AVX2");
    return setting == nullptr || std::string_view(setting) != "0";
  }();
  if (wanted && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return Instructions::avx2;
  }
#endif
  return Instructions::baseline;
}

Compute::Compute(int threads, std::function<bool()> interrupted, Instructions instructions)
    : threads_(usable_threads(threads)), instructions_(instructions) {
  if (threads_ > 1) team_ = std::make_shared<Team>(threads_ - 1);
  if (!interrupted) return;
  watch_ = std::make_shared<Watch>();
  watch_->interrupted = std::move(interrupted);
}

Compute Compute::uninterruptible() const {
  Compute copy = *this;
  copy.watch_.reset();
  return copy;
}

void Compute::poll() const {
  if (!watch_) return;
  if (std::this_thread::get_id() == watch_->owner && Clock::now() >= watch_->next_poll) {
    if (watch_->interrupted()) watch_->stopped = true;
    watch_->next_poll = Clock::now() + polling_interval;
  }
  if (watch_->stopped) throw Interrupted{};
}

void Compute::for_each(Index count, const std::function<void(Index)>& task) const {
  if (!team_ || count <= 1) {
    for (Index index = 0; index < count; ++index) {
      if (index % 4 == 0) poll();
      task(index);
    }
    return;
  }
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto attempt = [&](const auto& work) {
    try {
      if (!failed) work();
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  const Index chunk = std::clamp<Index>(count / 16 / threads_, 1, 16);
  const auto run_chunk = [&](Index number) {
    attempt([&] {
      poll();
      for (Index index = number * chunk; index < std::min(count, (number + 1) * chunk); ++index) {
        task(index);
      }
    });
  };
  team_->run((count + chunk - 1) / chunk, run_chunk, [&] { attempt([&] { poll(); }); });
  if (failure) std::rethrow_exception(failure);
}

void Compute::for_each_range(Index count, Index range,
                             const std::function<void(Index, Index)>& task) const {
  for_each((count + range - 1) / range, [&](Index index) {
    const Index first = index * range;
    task(first, std::min(range, count - first));
  });
}

Vector Compute::sum(Index count, Index length,
                    const std::function<void(Index, double*)>& task) const {
  // Few enough partial sums to keep long ones small, and enough to balance the threads.
  const Index groups = std::clamp<Index>(count, 1, length > 4096 ? 32 : 256);
  Matrix partial(length, groups);
  for_each(groups, [&](Index group) {
    Vector local = Vector::Zero(length);
    for (Index index = count * group / groups; index < count * (group + 1) / groups; ++index) {
      if (index % 8 == 7) poll();
      task(index, local.data());
    }
    partial.col(group) = local;
  });
  return partial.rowwise().sum();
}

}  // namespace geopursuit
