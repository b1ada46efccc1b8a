// A read-write lock in one word, for std::lock_guard and ReadGuard. A waiting writer keeps new readers out.
//
// It is held only around table operations, never around user code, so waiters spin and then sleep rather than queue.
// That makes a writer's release a plain store, and lets the child of a fork release what its parent locked.
// docs/benchmarks.md compares it with pthread_rwlock_t.

#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

#include "support/sanitizers.h"
#include "support/system.h"

namespace memoize::runtime {

class RwLock {
 public:
  void lock() {
    if (enter(kWriter) != 0)
      for (unsigned attempt = 0; word_.load(std::memory_order_acquire) != kWriter; ++attempt) backOff(attempt);
    announceAcquire(this);
  }
  bool try_lock() {
    uint32_t free = 0;
    if (!word_.compare_exchange_strong(free, kWriter, std::memory_order_acquire)) return false;
    announceAcquire(this);
    return true;
  }
  // Gives up after about a second. A signal handler that calls exit may have interrupted the holder.
  bool lockIfPossible() {
    for (unsigned attempt = 0; !try_lock(); backOff(attempt++))
      if (attempt == 10'000) return false;
    return true;
  }
  void unlock() {
    announceRelease(this);
    word_.store(0, std::memory_order_release);
  }
  void lockShared() {
    enter(1);
    announceAcquire(this);
  }
  void unlockShared() {
    announceRelease(this);
    word_.fetch_sub(1, std::memory_order_release);
  }

 private:
  static constexpr uint32_t kWriter = 1U << 31;  // the other bits count readers

  // Adds to the word once it has no writer, and returns what it was.
  uint32_t enter(uint32_t amount) {
    for (unsigned attempt = 0;; ++attempt) {
      uint32_t word = word_.load(std::memory_order_relaxed);
      if (word < kWriter && word_.compare_exchange_weak(word, word + amount, std::memory_order_acquire)) return word;
      backOff(attempt);
    }
  }

  std::atomic<uint32_t> word_{0};
};

class ReadGuard {
 public:
  explicit ReadGuard(RwLock& lock) : lock_(lock) { lock_.lockShared(); }
  ReadGuard(const ReadGuard&) = delete;
  ~ReadGuard() { lock_.unlockShared(); }

 private:
  RwLock& lock_;
};

}  // namespace memoize::runtime
