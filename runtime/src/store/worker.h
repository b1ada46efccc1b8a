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

  // Around a fork. The thread ends for that long: a child inherits any lock that it holds, and the allocator of
  // AddressSanitizer, for one, does not take its locks across a fork. A job that is slow to end is not waited for.
  void pause();
  void resume();

  // For the child of a fork, in place of resume().
  void forget();

 private:
  static constexpr uint64_t kNever = UINT64_MAX;
  enum class State { None, Running, Ended };

  bool isStopping() const { return is_stopping_.load(std::memory_order_relaxed); }
  void run();

  // These need the mutex.
  bool hasOtherThread() const { return state_ != State::None && !pthread_equal(thread_, pthread_self()); }
  void wake();
  bool waitUntil(uint64_t time);
  void waitForEnd();

  void (*const job_)();
  std::atomic<uint64_t> due_{kNever};
  std::atomic<bool> is_stopping_{false};
  pthread_mutex_t mutex_ = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed_ = PTHREAD_COND_INITIALIZER;
  bool owes_last_run_ = false;
  bool is_paused_ = false;
  State state_ = State::None;
  pthread_t thread_{};
};

}  // namespace memoize::runtime
