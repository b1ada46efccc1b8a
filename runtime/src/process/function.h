// All that the library keeps about one memoized function.
//
// It is made at the function's first call and never freed. It points at nothing of the user's, whose library may be
// unloaded long before the statistics are written.

#pragma once

#include <memoize/table.h>

#include "profile/profile.h"
#include "profile/timing.h"
#include "table/keeper.h"
#include "table/table.h"
#include "tradeoff/account.h"
#include "tradeoff/price.h"

namespace memoize::runtime {

struct Function {
  Function(Budget& budget, Limits limits) : table(budget, limits) {}

  Table table;

  // Constant once the function is registered.
  const char* name = nullptr;
  const char* signature = nullptr;
  const char* file = nullptr;
  int line = 0;
  bool adapts = false;
  bool digests = false;
  bool is_guarded = false;
  bool watches_all_threads = false;
  bool lacks_guards = false;  // then it is off for good
  Keeper* keeper = nullptr;
  Profile* profile = nullptr;   // only for MEMOIZE_STATS=FILE
  size_t ledger = 0;            // index in each thread's array
  const void* owner = nullptr;  // which copy of the library in this process gave that index

  // Seldom written.
  std::atomic<bool> off{false};
  std::atomic<unsigned> inline_words{0};  // of a slot, if hits are served inline
  std::atomic<bool> recurses{false};
  std::atomic<bool> was_refused{false};  // its last result was not stored, so there is no use in waiting for the next
  std::atomic<unsigned> waits_given_up{0};
  std::atomic<uint64_t> least_cost{UINT64_MAX};
  std::atomic<int64_t> bulk_credit{0};  // see tradeoff.h

  Function* next = nullptr;  // under the registry's lock

  // Calls that are in no running thread's ledger.
  alignas(kCacheLine) std::array<std::atomic<uint64_t>, kOutcomes> shared_counts{};
  std::atomic<uint64_t> shared_saved{0};
  std::atomic<uint64_t> restored{0};  // the hits that came from the keeper
  std::atomic<uint64_t> unstored{0};  // the misses that met a guard
  std::array<Mean, kSteps> times;
  alignas(kCacheLine) std::array<Price, kSteps> prices;

  alignas(kCacheLine) RwLock account_lock;  // only ever tried, but for a fork
  Account account;
  // What keeps its results from being stored, in words. These are under the account's lock too.
  char effect[256] = "";
  const char* effect_address = nullptr;
  int64_t effect_votes = 0;

  bool isOff() const { return off.load(std::memory_order_relaxed); }
  void countShared(Outcome outcome) {
    shared_counts[static_cast<size_t>(outcome)].fetch_add(1, std::memory_order_relaxed);
  }
  Mean& time(Step step) { return times[static_cast<size_t>(step)]; }
  double price(Step step) const { return prices[static_cast<size_t>(step)].nanoseconds(); }

  // Ends the timing of one of our own steps, if it is sampled. The step handled about so many bytes.
  void sample(Step step, const Stopwatch& stopwatch, size_t bytes) {
    if (MEMOIZE_UNLIKELY(stopwatch.running()))
      prices[static_cast<size_t>(step)].sample(stopwatch.stop(time(step), Clock::now(), 10'000 + 16 * uint64_t{bytes}),
                                               bytes);
  }
};

}  // namespace memoize::runtime
