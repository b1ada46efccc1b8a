// All that the library keeps about one memoized function.
//
// It is made at the function's first call and never freed. It points at nothing of the user's, whose library may be
// unloaded long before the statistics are written.

#pragma once

#include <memoize/table.h>

#include "profile/timing.h"
#include "table/table.h"

namespace memoize::runtime {

// The order of a function's counters in each thread's array. The inline path counts in the first.
enum class Outcome { Hit, Miss, Bypass };
inline constexpr size_t kOutcomes = 3;

struct Function {
  Table table;

  // Constant once the function is registered.
  const char* name = nullptr;
  const char* signature = nullptr;
  const char* file = nullptr;
  int line = 0;
  size_t counters = 0;          // offset in each thread's array
  const void* owner = nullptr;  // which copy of the library in this process gave that offset

  Function* next = nullptr;  // under the registry's lock

  // Calls that are in no running thread's counters.
  alignas(kCacheLine) std::array<std::atomic<uint64_t>, kOutcomes> shared_counts{};
  std::array<Mean, kSteps> times;

  void countShared(Outcome outcome) {
    shared_counts[static_cast<size_t>(outcome)].fetch_add(1, std::memory_order_relaxed);
  }
  Mean& time(Step step) { return times[static_cast<size_t>(step)]; }
};

}  // namespace memoize::runtime
