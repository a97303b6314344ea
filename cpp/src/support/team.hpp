// The threads of one computation. They give way to whatever else wants the processor.
//
// OpenMP's own threads wait busily, and its loops end only once every thread has come by. On a
// shared machine that costs a time slice for each loop, and no program can change it for itself
// alone. Here a loop belongs to its caller, who waits only for tasks that others have begun.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace geopursuit {

class Team {
 public:
  // Beside the caller. They start with the first loop.
  explicit Team(int helpers) : wanted_(helpers) {}
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  // Runs task(0) to task(count - 1), which may run loops of their own. `while_waiting` is called
  // now and then once the caller has nothing left to do. Neither may throw.
  void run(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t)>& task,
           const std::function<void()>& while_waiting);

 private:
  struct Loop;

  void start_helpers();
  // Works on the oldest loop that was opened after `age`. Returns whether there was one.
  bool help(std::uint64_t age);
  void announce();
  void await_news(std::uint64_t seen);

  int wanted_;
  std::vector<std::thread> helpers_;
  std::atomic<bool> is_dissolved_ = false;
  std::atomic<std::uint64_t> news_ = 0;  // Counts the loops that were opened, and left by helpers.

  std::mutex mutex_;  // Guards the rest.
  std::condition_variable has_news_;
  std::vector<Loop*> open_;
};

}  // namespace geopursuit
