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

// Takes the stamp of the ledger's startMiss. Returns the result's cost.
uint64_t endMiss(const Caller& caller, uint64_t stamp, uint64_t now);

// Shows the account the hash of a probed key and what its result cost, which may turn the function on.
void endProbe(const Caller& caller, uint64_t hash, uint64_t cost, uint64_t now);

}  // namespace memoize::runtime
