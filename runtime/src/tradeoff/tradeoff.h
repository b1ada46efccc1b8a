// Ties the steps of a call to the thread's ledger and the function's account, and carries out what the account decides.

#pragma once

#include "process/registry.h"

namespace memoize::runtime {

inline constexpr int kHitsInAGrant = 1024;

enum class Route { LookUp, Probe, Skip };

Route routeWhileOff(const Caller& caller);

// Every call that reaches the library starts here. All but LookUp have been counted as bypassed.
inline Route route(const Caller& caller) {
  if (!caller.thread || caller.ledger->takeSkip()) return Route::Skip;
  return MEMOIZE_UNLIKELY(caller.function->isOff()) ? routeWhileOff(caller) : Route::LookUp;
}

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
