// All that the library keeps about one thread.
//
// Only that thread writes it. Others read its ledgers under the registry's lock, which the thread also holds to move
// them. Nothing here points into thread-local storage, so a record whose thread ended unnoticed is still safe to read.

#pragma once

#include "call/call_stack.h"
#include "process/function.h"
#include "profile/trace.h"

namespace memoize::runtime {

// Its address identifies this copy of the library.
extern const char kThisLibrary;

struct Thread {
  static constexpr unsigned kAlwaysTimed = 16;

  Ledger* ledgers = nullptr;
  size_t ledger_count = 0;
  Thread* previous = nullptr;  // under the registry's lock
  Thread* next = nullptr;

  // Copies of the settings, next to what every call reads anyway.
  bool verifies = false;
  bool disabled = false;
  bool profiles = false;
  Random random;
  TraceBuffer* trace = nullptr;

  CallStack calls;
  Pilot pilot;
  MissStack misses;

  // The nanoseconds that probes may yet take, as of that time.
  double probe_credit = 0;
  uint64_t probed_at = 0;

  // Times the functions that have no ledger here, and counts nothing.
  Ledger spare_ledger;

  Ledger* ledgerOf(const Function& function) const {
    return MEMOIZE_LIKELY(function.ledger < ledger_count && function.owner == &kThisLibrary) ? ledgers + function.ledger
                                                                                             : nullptr;
  }

  // The weight of a sample of the next call, when so many like it have gone before; 0 if it is not to be timed.
  unsigned sampleWeight(uint64_t count) {
    constexpr unsigned kPeriod = 64;
    // At random, because a fixed period could keep step with the program's own.
    return count < kAlwaysTimed ? 1 : random.below(kPeriod) == 0 ? kPeriod : 0;
  }
};

// The parties to a call. It is good until user code runs, which may move the ledger.
struct Caller {
  Caller() = default;
  Caller(Thread& calling, Function& called) : thread(&calling), function(&called), ledger(calling.ledgerOf(called)) {
    if (MEMOIZE_UNLIKELY(!ledger)) ledger = &calling.spare_ledger;
  }

  bool hasOwnLedger() const { return ledger != &thread->spare_ledger; }
  void count(Outcome outcome) const {
    MEMOIZE_LIKELY(hasOwnLedger()) ? ledger->count(outcome) : function->countShared(outcome);
  }

  Thread* thread = nullptr;
  Function* function = nullptr;
  Ledger* ledger = nullptr;
};

}  // namespace memoize::runtime
