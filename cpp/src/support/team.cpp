#include "support/team.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace geopursuit {
namespace {

// Loops follow one another within microseconds, while waking a thread takes a hundred.
constexpr auto wakeful_time = std::chrono::microseconds(300);
// A caller that waits must still notice Ctrl-C.
constexpr auto longest_sleep = std::chrono::milliseconds(50);

}  // namespace

struct Team::Loop {
  std::ptrdiff_t count;
  const std::function<void(std::ptrdiff_t)>& task;
  std::atomic<std::ptrdiff_t> next = 0;
  std::uint64_t age = 0;
  int helpers = 0;

  void work() {
    for (std::ptrdiff_t index = next++; index < count; index = next++) task(index);
  }
};

Team::~Team() {
  {
    const std::lock_guard lock(mutex_);
    is_dissolved_ = true;
    announce();
  }
  for (std::thread& helper : helpers_) helper.join();
}

void Team::start_helpers() {
  const auto serve = [this] {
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
    if (news_ != seen) return;
    std::this_thread::yield();
  }
  std::unique_lock lock(mutex_);
  has_news_.wait_for(lock, longest_sleep, [&] { return news_ != seen; });
}

bool Team::help(std::uint64_t age) {
  std::unique_lock lock(mutex_);
  const auto found = std::ranges::find_if(
      open_, [&](const Loop* loop) { return loop->age > age && loop->next < loop->count; });
  if (found == open_.end()) return false;
  Loop& loop = **found;
  ++loop.helpers;
  lock.unlock();
  loop.work();
  lock.lock();
  if (--loop.helpers == 0) announce();
  return true;
}

void Team::run(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t)>& task,
               const std::function<void()>& while_waiting) {
  Loop loop{count, task};
  std::unique_lock lock(mutex_);
  start_helpers();
  open_.push_back(&loop);
  announce();
  loop.age = news_;
  lock.unlock();
  loop.work();
  lock.lock();
  while (loop.helpers > 0) {
    const std::uint64_t seen = news_;
    lock.unlock();
    if (!help(loop.age)) await_news(seen);
    while_waiting();
    lock.lock();
  }
  std::erase(open_, &loop);
}

}  // namespace geopursuit
