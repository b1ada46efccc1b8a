// Ties the steps of a call to the thread's ledger and the function's account, and carries out what the account decides.

#pragma once

#include "process/registry.h"

namespace memoize::runtime {

inline constexpr int kHitsInAGrant = 1024;

enum class Route { LookUp, Probe, Skip, BySize };

Prices pricesOf(const Function& function);

Route routeWhileOff(const Caller& caller);

// Every call that reaches the library starts here. All but LookUp have been counted as bypassed.
inline Route route(const Caller& caller) {
  if (!caller.thread || caller.ledger->takeSkip()) return Route::Skip;
  return MEMOIZE_UNLIKELY(caller.function->isOff()) ? routeWhileOff(caller) : Route::LookUp;
}

// A function whose results are kept may have a few large, dear calls among many small ones that turn it off. To miss
// those would forfeit the next run's gain. So while it has credit, it still builds each key of the general path, and
// looks up the bulky ones. They earn the credit, and the others use it up.
inline constexpr size_t kBulkyKey = 1024;
inline constexpr int64_t kBulkAllowance = 20 * kMillisecond;

// BySize has not been counted either.
inline Route routeGeneral(const Caller& caller) {
  if (MEMOIZE_UNLIKELY(caller.thread && caller.function->isOff()) &&
      caller.function->bulk_credit.load(std::memory_order_relaxed) > 0)
    return Route::BySize;
  return route(caller);
}

// For a call that was routed BySize. Skip has not been counted.
Route routeBySize(const Caller& caller, size_t key_size);

// For each bulky call, with the cost of its result and the size of its key.
void creditBulk(Function& function, uint64_t cost, size_t key_size);

// Tells the account what the thread has done, which may turn the function off.
void settle(const Caller& caller);

bool renewGrant(const Caller& caller, uint64_t cost);

// Returns true if the result's cost is in doubt: the original should then run as well, and endAudit be told.
inline bool countHit(const Caller& caller, uint64_t cost) {
  if (MEMOIZE_UNLIKELY(caller.ledger->granted() <= 0)) return renewGrant(caller, cost);
  caller.ledger->takeHit(cost);
  return false;
}

// Returns the cost that the entry should have.
uint64_t endAudit(const Caller& caller, uint64_t stored_cost, uint64_t cost);

// The first returns a stamp for the second, which returns the result's cost.
uint64_t startMiss(const Caller& caller, uintptr_t frame);
uint64_t endMiss(const Caller& caller, uint64_t stamp, uint64_t now);

// Cheap results among dear ones would only make the table large and slow. A few are stored, so that those which recur
// get in before long.
inline bool isWorthStoring(const Caller& caller, uint64_t cost) {
  constexpr unsigned kCheapOneIn = 32;
  return !caller.function->isOff() &&
         (cost >= caller.ledger->least_worth_storing || caller.thread->random.below(kCheapOneIn) == 0);
}

// Shows the account the hash of a probed key and what its result cost, which may turn the function on.
void endProbe(const Caller& caller, uint64_t hash, uint64_t cost, uint64_t now);

}  // namespace memoize::runtime
