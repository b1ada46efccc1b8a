// A thread that does one job in the background whenever it is due, and exists only while there is some to do.
// Constant-initialised and thread-safe. If there can be no thread, the job waits for whoever calls it at exit.

#pragma once

#include <pthread.h>

#include <atomic>
#include <cstdint>

#include "store/ending.h"

namespace memoize::runtime {

class Worker {
 public:
  constexpr explicit Worker(void (*job)()) : job_(job) {}

  // Has the job run at this time of the monotonic clock, or earlier if it is due earlier already.
  void runBy(uint64_t time);

  // Runs the job a last time, and starts no more. If the caller may hold a lock that the job needs, it leaves that to
  // the thread, and waits only for a while.
  void finish(Ending ending);

  // For the child of a fork.
  void forget();

 private:
  static constexpr uint64_t kNever = UINT64_MAX;
  enum class State { None, Running, Ended };

  bool isStopping() const { return is_stopping_.load(std::memory_order_relaxed); }
  void run();
  bool waitUntil(uint64_t time);

  void (*const job_)();
  std::atomic<uint64_t> due_{kNever};
  std::atomic<bool> is_stopping_{false};
  pthread_mutex_t mutex_ = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed_ = PTHREAD_COND_INITIALIZER;
  bool owes_last_run_ = false;
  State state_ = State::None;
  pthread_t thread_{};
};

}  // namespace memoize::runtime
