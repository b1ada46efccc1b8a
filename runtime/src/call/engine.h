// What the entry points of the library share beyond <memoize/detail/engine.h>.

#pragma once

#include "tradeoff/tradeoff.h"

namespace memoize::runtime {

// memoize_begin, for an entry point that has its own origin.
Call* begin(memoize_table* table, Origin origin);

// Whether a miss should make other threads with the same key wait for it.
inline bool shouldClaim(const Caller& caller) {
  constexpr size_t kMostFlights = 256;  // of one thread, since they are searched in short lists
  return !caller.ledger->misses_are_cheap && othersMayCall() && caller.thread->calls.depth() < kMostFlights &&
         !caller.function->was_refused.load(std::memory_order_relaxed);
}

// Claims the call's key, or waits for the thread that has. Returns whether it is worth looking again.
bool claimOrWait(const Caller& caller, Call& call, unsigned earlier_waits);

// After a miss: returns true if `find` finds the key after all, from another thread's work. Otherwise the call should
// compute it, and holds its flight if it can.
template <class Find>
bool findWithOthers(const Caller& caller, Call& call, Find find) {
  for (unsigned waits = 0; !call.flight.isClaimed() && claimOrWait(caller, call, waits); ++waits) {
    if (!find()) continue;
    call.flight.land();
    return true;
  }
  return false;
}

// The last thing before the original runs, for the call's errand. Counts a miss.
void startComputing(const Caller& caller, Call& call);

// The first thing after it, at the time `now`. Sets the call's cost, and returns true if an audited entry should take
// it. From then on, the call has an `effect` only if a guard keeps it from being stored.
bool endComputing(const Caller& caller, Call& call, uint64_t now);

// After the store: ends the call's sample.
void endStoring(const Caller& caller, Call& call, size_t bytes);

// Aborts, naming the function, unless `computed` is the value that the call expects.
void verify(const Call& call, Bytes computed);

}  // namespace memoize::runtime
