#include "support/team.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

#include "support/system.hpp"

namespace geopursuit {
namespace {

// Loops follow one another within microseconds, while waking a thread takes a hundred.
constexpr auto wakeful_time = std::chrono::microseconds(300);
// About a microsecond, which is what a yield takes.
constexpr int looks_per_yield = 2000;
// Far longer than anyone holds the lock, and far shorter than falling asleep on it.
constexpr int tries_of_lock = 200;
// A caller that waits must still notice Ctrl-C.
constexpr auto longest_sleep = std::chrono::milliseconds(50);

void take(std::unique_lock<std::mutex>& lock) {
  for (int tries = 0; tries < tries_of_lock; ++tries) {
    if (lock.try_lock()) return;
  }
  lock.lock();
}

}  // namespace

struct Team::Loop {
  std::ptrdiff_t count;
  const std::function<void(std::ptrdiff_t)>& task;
  std::atomic<std::ptrdiff_t> claimed = 0;
  std::atomic<std::ptrdiff_t> from_end = 0;
  std::uint64_t age = 0;
  int helpers = 0;

  // The caller starts at one end and the helpers at the other, so that from loop to loop each finds
  // its rows in its own cache.
  void work_forwards() {
    for (std::ptrdiff_t index = 0; claimed++ < count; ++index) task(index);
  }
  void work_backwards() {
    while (claimed++ < count) task(count - ++from_end);
  }
};

Team::~Team() {
  {
    const std::scoped_lock lock(mutex_);
    is_dissolved_ = true;
    announce();
  }
  for (std::thread& helper : helpers_) helper.join();
}

void Team::start_helpers() {
  if (std::ssize(helpers_) == wanted_) return;
  // A helper that asked OpenMP itself would become one of its threads.
  const auto serve = [this, processors = processors_of_places()] {
    allow_processors(processors);
    for (std::uint64_t seen = news_; !is_dissolved_; seen = news_) {
      if (!help(0)) await_news(seen);
    }
  };
  try {
    while (std::ssize(helpers_) < wanted_) helpers_.emplace_back(serve);
  } catch (const std::system_error&) {
    wanted_ = static_cast<int>(helpers_.size());  // Fewer threads give the same result.
  }
}

void Team::announce() {
  ++news_;
  has_news_.notify_all();
}

void Team::await_news(std::uint64_t seen) {
  const auto bedtime = std::chrono::steady_clock::now() + wakeful_time;
  while (std::chrono::steady_clock::now() < bedtime) {
    for (int look = 0; look < looks_per_yield; ++look) {
      if (news_.load(std::memory_order_relaxed) != seen) return;
    }
    std::this_thread::yield();
  }
  std::unique_lock lock(mutex_);
  has_news_.wait_for(lock, longest_sleep, [&] { return news_ != seen; });
}

bool Team::help(std::uint64_t age) {
  std::unique_lock lock(mutex_, std::defer_lock);
  take(lock);
  const auto found = std::ranges::find_if(
      open_, [&](const Loop* loop) { return loop->age > age && loop->claimed < loop->count; });
  if (found == open_.end()) return false;
  Loop& loop = **found;
  ++loop.helpers;
  lock.unlock();
  loop.work_backwards();
  take(lock);
  if (--loop.helpers == 0) announce();
  return true;
}

void Team::run(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t)>& task,
               const std::function<void()>& while_waiting) {
  Loop loop{count, task};
  std::unique_lock lock(mutex_, std::defer_lock);
  take(lock);
  start_helpers();
  open_.push_back(&loop);
  announce();
  loop.age = news_;
  lock.unlock();
  loop.work_forwards();
  take(lock);
  while (loop.helpers > 0) {
    const std::uint64_t seen = news_;
    lock.unlock();
    if (!help(loop.age)) await_news(seen);
    while_waiting();
    take(lock);
  }
  std::erase(open_, &loop);
}

}  // namespace geopursuit
