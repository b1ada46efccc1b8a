// The steps around the original that the small and the general path share.

#include <cstdlib>

#include "call/engine.h"
#include "call/guard.h"

namespace memoize::runtime {

using Errand = Call::Errand;

bool claimOrWait(const Caller& caller, Call& call, unsigned earlier_waits) {
  // If two in a row have failed to store it, the rest had better compute it side by side.
  constexpr unsigned kMostWaits = 2;
  constexpr uint64_t kPatience = 10'000'000'000;
  constexpr unsigned kMostGivenUp = 6;
  Function& function = *caller.function;
  const unsigned given_up = function.waits_given_up.load(std::memory_order_relaxed);
  const uint64_t usual = function.time(Step::Compute).wholeNanoseconds();
  // A program that has once made a wait hopeless is likely to do so again.
  const uint64_t patience =
      earlier_waits >= kMostWaits || given_up >= kMostGivenUp ? 0 : (kPatience >> 3 * given_up) + 4 * usual;
  const memoize_word words[] = {call.hash, reinterpret_cast<uintptr_t>(&function)};
  const Flight::Turn turn = call.flight.join(memoize_hash_words(words, 2).position, caller.thread->pilot, patience);
  if (turn == Flight::Turn::GaveUp) function.waits_given_up.store(given_up + 1, std::memory_order_relaxed);
  if (turn == Flight::Turn::Waited || turn == Flight::Turn::GaveUp) call.stopwatch.started = Clock::now();
  return turn == Flight::Turn::Claimed || turn == Flight::Turn::Waited;
}

void startComputing(const Caller& caller, Call& call) {
  call.stage = Call::Stage::Computing;
  if (call.function->is_guarded) watchForGuards(call);
  if (call.errand != Errand::Store) {
    // A busy sibling thread slows the clock and our own code alike, so an audit measures that too.
    const uint64_t before = Clock::now();
    call.stamp = call.errand == Errand::Audit ? Clock::now() : before;
    call.stamp += std::min(Clock::between(before, call.stamp), Clock::readingCost());
    return;
  }
  caller.count(Outcome::Miss);
  caller.function->sample(Step::Miss, call.stopwatch, call.key_size);
  call.stamp = startMiss(caller, call.origin.frame);
  call.stopwatch.started = caller.ledger->lastEvent();
}

bool endComputing(const Caller& caller, Call& call, uint64_t now) {
  call.stage = Call::Stage::Saving;
  call.effect = call.function->is_guarded ? guardMetBy(call) : nullptr;
  if (call.errand == Errand::Store) {
    call.cost = endMiss(caller, call.stamp, now);
    if (!call.stopwatch.running()) return false;
    call.stopwatch.stop(caller.function->time(Step::Compute), now);
    call.stopwatch.started = Clock::now();
    return false;
  }
  const uint64_t stored_cost = std::exchange(call.cost, Ledger::costOf(static_cast<int64_t>(now - call.stamp)));
  if (call.errand == Errand::Probe && !call.effect) endProbe(caller, call.hash, call.cost, now);
  if (call.errand == Errand::Audit) call.cost = endAudit(caller, stored_cost, call.cost);
  return call.errand == Errand::Audit;
}

void endStoring(const Caller& caller, Call& call, size_t bytes) {
  call.flight.land();
  caller.function->sample(Step::Store, call.stopwatch, bytes);
  if (call.stopwatch.running()) settle(caller);
}

void verify(const Call& call, Bytes computed) {
  if (std::ranges::equal(computed, call.expected.from(0))) return;
  const Function& function = *call.function;
  warn("MEMOIZE_VERIFY: '%s' (%s:%d) gave a result that differs from the stored one", function.name, function.file,
       function.line);
  std::abort();
}

}  // namespace memoize::runtime
