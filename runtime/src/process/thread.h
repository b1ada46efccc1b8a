// All that the library keeps about one thread.
//
// Only that thread writes it. Others read its counters under the registry's lock, which the thread also holds to move
// them. Nothing here points into thread-local storage, so a record whose thread ended unnoticed is still safe to read.

#pragma once

#include "call/call_stack.h"
#include "process/function.h"

namespace memoize::runtime {

struct Thread {
  memoize_word* counters = nullptr;
  size_t counters_size = 0;
  Thread* previous = nullptr;  // under the registry's lock
  Thread* next = nullptr;

  // Copies of the settings, next to what every call reads anyway.
  bool verifies = false;
  bool samples = false;
  uint64_t random = 0x2545F4914F6CDD1D;

  CallStack calls;

  // Null if the function's calls are counted in the function itself.
  memoize_word* counter(const Function& function, Outcome outcome) const;

  uint64_t counted(const Function& function, Outcome outcome) const {
    const memoize_word* word = counter(function, outcome);
    return word ? __atomic_load_n(word, __ATOMIC_RELAXED) : 0;
  }

  void count(Function& function, Outcome outcome) const {
    if (memoize_word* word = counter(function, outcome); MEMOIZE_LIKELY(word))
      __atomic_store_n(word, __atomic_load_n(word, __ATOMIC_RELAXED) + 1, __ATOMIC_RELAXED);
    else
      function.countShared(outcome);
  }

  // The weight of a sample of the next call, should it have this outcome; 0 if it is not to be timed.
  unsigned sampleWeight(const Function& function, Outcome outcome) {
    constexpr unsigned kAlwaysTimed = 16;
    constexpr unsigned kPeriodBits = 6;
    if (!samples) return 0;
    if (counted(function, outcome) < kAlwaysTimed) return 1;
    // At random, because a fixed period could keep step with the program's own.
    random = random * 6364136223846793005 + 1442695040888963407;
    return random >> (64 - kPeriodBits) == 0 ? 1U << kPeriodBits : 0;
  }
};

// Its address identifies this copy of the library.
extern const char kThisLibrary;

inline memoize_word* Thread::counter(const Function& function, Outcome outcome) const {
  const bool has_counters = function.counters < counters_size && function.owner == &kThisLibrary;
  return has_counters ? counters + function.counters + static_cast<size_t>(outcome) : nullptr;
}

}  // namespace memoize::runtime
