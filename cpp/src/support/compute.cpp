#include "support/compute.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <mutex>
#include <string_view>
#include <system_error>
#include <thread>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "support/errors.hpp"
#include "support/platform.hpp"
#include "support/system.hpp"

namespace geopursuit {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto polling_interval = std::chrono::milliseconds(100);
// The last tasks of most loops end within this time. For longer ones, their caller sleeps.
constexpr auto wakeful_time = std::chrono::milliseconds(2);
constexpr auto nap = std::chrono::microseconds(100);

#ifdef _OPENMP
thread_local int started_threads = 1;  // OpenMP keeps threads for each caller.

// A forked child would inherit OpenMP's record of idle threads, this library's or its host's, and
// wait for them for ever.
[[maybe_unused]] const bool ends_threads_before_forks = [] {
  call_before_forks([] {
    omp_pause_resource_all(omp_pause_soft);
    started_threads = 1;
  });
  return true;
}();

// OpenMP ends the process if the system refuses it a thread, so new ones are first started here.
int startable_threads(int wanted) {
  if (wanted <= started_threads) return wanted;
  std::mutex gate;
  std::vector<std::thread> trials;
  trials.reserve(wanted);
  gate.lock();
  try {
    for (; started_threads < wanted; ++started_threads) {
      trials.emplace_back([&] { const std::scoped_lock passing(gate); });
    }
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): the result is the same.
  }
  gate.unlock();
  for (std::thread& trial : trials) trial.join();
  return started_threads;
}

int usable_threads(int wanted) {
  if (omp_in_parallel() != 0) return 1;  // The host, or a fit with a callback, has the processors.
  // A quota may grant only a few of the machine's processors.
  static const double granted = std::max(1.0, std::ceil(group_processors()));
  const auto usual = static_cast<int>(std::min<double>(omp_get_max_threads(), granted));
  return startable_threads(
      std::min({wanted > 0 ? wanted : usual, 2 * omp_get_num_procs(), omp_get_thread_limit()}));
}
#else
int usable_threads(int /*wanted*/) { return 1; }
#endif

// No exception may leave an OpenMP construct. This keeps the first, and skips all work after it.
class FirstFailure {
 public:
  template <class Work>
  void attempt(const Work& work) noexcept {
    try {
      if (!has_failed_) work();
    } catch (...) {
      if (!has_failed_.exchange(true)) failure_ = std::current_exception();
    }
  }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::atomic<bool> has_failed_ = false;
  std::exception_ptr failure_;
};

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

void Compute::in_parallel_region(int threads, std::function<bool()> interrupted,
                                 const std::function<void(const Compute&)>& work) {
  require_at_least("threads", threads, 0);
  Compute compute;
  compute.threads_ = usable_threads(threads);
  if (interrupted) {
    compute.watch_ = std::make_shared<Watch>();
    compute.watch_->interrupted = std::move(interrupted);
  }
  if (compute.threads_ == 1) {
    work(compute);
    return;
  }
  FirstFailure failure;
#pragma omp parallel num_threads(compute.threads_)
#pragma omp master
  failure.attempt([&] { work(compute); });
  failure.rethrow();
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
  if (threads_ == 1 || count <= 1) {
    for (Index index = 0; index < count; ++index) {
      if (index % 4 == 0) poll();
      task(index);
    }
    return;
  }
  const Index chunk = std::clamp<Index>(count / 16 / threads_, 1, 16);
  const Index chunks = (count + chunk - 1) / chunk;
  FirstFailure failure;
  std::atomic<Index> claimed = 0;
  std::atomic<Index> from_end = 0;
  std::atomic<Index> finished = 0;
  const auto run_chunk = [&](Index number) {
    failure.attempt([&] {
      poll();
      for (Index index = number * chunk; index < std::min(count, (number + 1) * chunk); ++index) {
        task(index);
      }
    });
    ++finished;
  };
  // An OpenMP task costs more than a short chunk, so there is one for each other thread. They start
  // at one end and the caller at the other: from loop to loop, each finds its rows in its cache.
  const auto others = static_cast<std::size_t>(std::min<Index>(threads_, chunks) - 1);
#pragma omp taskgroup
  {
#pragma omp taskloop nogroup grainsize(1) default(shared)
    for (std::size_t other = 0; other < others; ++other) {
      while (claimed++ < chunks) run_chunk(chunks - ++from_end);
    }
    for (Index number = 0; claimed++ < chunks; ++number) run_chunk(number);
    // At the group's end the caller could not notice Ctrl-C.
    for (const auto bedtime = Clock::now() + wakeful_time; finished < chunks;) {
      failure.attempt([&] { poll(); });
      Clock::now() < bedtime ? std::this_thread::yield() : std::this_thread::sleep_for(nap);
    }
  }
  failure.rethrow();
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
