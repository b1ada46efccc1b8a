#include "tradeoff/tradeoff.h"

#include "support/float_scope.h"

namespace memoize::runtime {
namespace {

constexpr unsigned kShortestProbePeriod = 4;
constexpr unsigned kLongestProbePeriod = 4096;
constexpr double kProbeShare = 0.005;  // of a thread's time, for all its functions together
constexpr double kMostProbeCredit = 5e5;

constexpr uint64_t kStoredAnyway = 4096;  // of a thread's first misses
constexpr uint8_t kAuditsInABurst = 12;

// Claiming a key so that other threads wait for it takes about 50 ns.
constexpr uint64_t kWorthAClaim = 2'000;

constinit Ghosts ghosts;

double missPrice(const Function& function) {
  // The clock is read twice in every miss, outside both samples.
  return function.price(Step::Miss) + function.price(Step::Store) + 2 * static_cast<double>(Clock::readingCost()) + 10;
}

// Generous, because what is left over adds up along a recursion.
Ledger::Overhead overheadOf(const Function& function) {
  const auto of = [&function](Step step) {
    return static_cast<uint32_t>(function.prices[static_cast<size_t>(step)].wholeNanoseconds() * 3 / 2);
  };
  return {of(Step::Miss), of(Step::Store)};
}

// Besides the key's hash, it takes the library's code and the ghosts out of the cold.
double probePrice(const Function& function) { return function.price(Step::Miss) + 200; }

// An inline hit cannot be timed where it happens, and a sample through the library is many times slower. These figures
// fit the benchmark: a few cycles, and more as the array outgrows the caches.
double inlineHitPrice(const Function& function, unsigned words) {
  constexpr size_t kCached = 512 << 10;
  const size_t bytes = memoize_groups(function.table.view()) * MEMOIZE_GROUP_SLOTS * words * sizeof(memoize_word);
  return Clock::cycles(18 + 2.0 * words + 12 * static_cast<double>(std::bit_width(bytes / kCached)));
}

// Its steps are quick and its hits save a great deal, so timing them would take a third of its time and tell us
// nothing.
bool isDynamicProgramme(const Period& period, const Ledger& ledger, const Function& function) {
  if (ledger.is_untimed) return 16 * period.hits >= period.misses;
  return period.branches && 2 * period.hits >= period.misses && ledger.mean_own_cost < missPrice(function) &&
         period.saved > period.hits * Ledger::kMostCreditForAHit / 2;
}

void noteCost(Function& function, uint64_t cost) {
  if (cost < function.least_cost.load(std::memory_order_relaxed))
    function.least_cost.store(cost, std::memory_order_relaxed);
}

// With a handful of keys, no miss need ever have run warm. True once, when one more call is a small price.
bool mayAllHaveBeenCold(const Ledger& ledger, uint64_t cost) {
  constexpr uint64_t kFewMisses = 16, kGrantsBefore = 4;
  return ledger.ownCount(Outcome::Miss) <= kFewMisses && cost < 10 * kMillisecond &&
         ledger.ownCount(Outcome::Hit) / kHitsInAGrant == kGrantsBefore;
}

// Spends the thread's credit over the next few thousand calls.
unsigned probePeriod(const Thread& thread, const Function& function) {
  constexpr double kHorizon = 8192;
  const FloatScope float_scope;
  const double period = kHorizon * probePrice(function) / std::max(thread.probe_credit, 1.0);
  return static_cast<unsigned>(std::clamp<double>(period, kShortestProbePeriod, kLongestProbePeriod));
}

// Dear results are worth keeping even if they never recur in this run. So the clock is read every few calls, and all
// are probed while they come slowly.
Route watchForDearCalls(const Caller& caller, unsigned period) {
  constexpr unsigned kCallsBetween = 32;
  constexpr uint64_t kSlow = 200 * kMicrosecond;
  Ledger& ledger = *caller.ledger;
  const uint64_t now = Clock::now();
  const bool is_slow = Clock::between(std::exchange(ledger.settled_at, now), now) > kSlow;
  const unsigned between = is_slow ? 1 : std::min(period, kCallsBetween);
  ledger.grant(-static_cast<int>(caller.thread->random.below(2 * between - 1)));
  ledger.probe_period = static_cast<uint16_t>(is_slow ? 1 : period);
  ledger.takePeriod();
  return is_slow || caller.thread->random.below(period) < between ? Route::Probe : Route::Skip;
}

}  // namespace

Prices pricesOf(const Function& function) {
  const unsigned words = function.inline_words.load(std::memory_order_relaxed);
  const double sampled = function.price(Step::Hit) != 0 ? function.price(Step::Hit) : function.price(Step::Miss);
  return {words != 0 ? inlineHitPrice(function, words) : sampled, missPrice(function),
          function.keeper ? function.keeper->restore_price : 0};
}

Route routeWhileOff(const Caller& caller) {
  Thread& thread = *caller.thread;
  caller.count(Outcome::Bypass);
  if (!caller.hasOwnLedger()) return Route::Skip;
  if (thread.disabled || caller.function->lacks_guards) {
    caller.ledger->grant(-INT16_MAX);
    return Route::Skip;
  }
  const unsigned period = probePeriod(thread, *caller.function);
  if (caller.function->keeper) return watchForDearCalls(caller, period);
  caller.ledger->probe_period = static_cast<uint16_t>(period);
  // At random, because a fixed period could keep step with the program's own.
  caller.ledger->grant(-static_cast<int>(thread.random.below(2 * period - 1)));
  caller.ledger->takePeriod();
  return Route::Probe;
}

Route routeBySize(const Caller& caller, size_t key_size) {
  constexpr unsigned kProbePeriod = 64;
  constexpr int64_t kKeyingPrice = 60;
  if (key_size >= kBulkyKey) return Route::LookUp;
  if (caller.thread->random.below(kProbePeriod) != 0) return Route::Skip;
  caller.function->bulk_credit.fetch_sub(kProbePeriod * kKeyingPrice, std::memory_order_relaxed);
  caller.count(Outcome::Bypass);
  caller.ledger->probe_period = kProbePeriod;
  return Route::Probe;
}

void creditBulk(Function& function, uint64_t cost, size_t key_size) {
  constexpr int64_t kMostCredit = 10 * kSecond;
  const int64_t gain = static_cast<int64_t>(cost) - static_cast<int64_t>(2 * key_size + kMicrosecond);
  const int64_t credit = function.bulk_credit.load(std::memory_order_relaxed) + (gain > 0 ? gain / 8 : gain);
  function.bulk_credit.store(std::clamp(credit, -kBulkAllowance / 16, kMostCredit), std::memory_order_relaxed);
}

void endProbe(const Caller& caller, uint64_t hash, uint64_t cost, uint64_t now) {
  Thread& thread = *caller.thread;
  Function& function = *caller.function;
  const FloatScope float_scope;
  const double earned = kProbeShare * static_cast<double>(Clock::between(std::exchange(thread.probed_at, now), now));
  thread.probe_credit = std::clamp(thread.probe_credit + earned - probePrice(function), 0.0, kMostProbeCredit);

  if (!function.account_lock.try_lock()) return;
  if (function.isOff()) {
    const memoize_word words[] = {hash, reinterpret_cast<uintptr_t>(&function)};
    if (function.account.observe(ghosts, hashBytes(words, sizeof words, 0), cost, caller.ledger->probe_period,
                                 pricesOf(function), now))
      function.off.store(false, std::memory_order_relaxed);
  }
  function.account_lock.unlock();
}

void settle(const Caller& caller) {
  Function& function = *caller.function;
  Ledger& ledger = *caller.ledger;
  if (!caller.hasOwnLedger() || !function.account_lock.try_lock()) return;
  const FloatScope float_scope;
  const Period period = ledger.takePeriod();
  const uint64_t now = Clock::now();
  if (period.misses != 0 && ledger.ownCount(Outcome::Miss) > Thread::kAlwaysTimed)
    ledger.misses_are_cheap = Clock::between(ledger.settled_at, now) < kWorthAClaim * period.misses;
  ledger.settled_at = now;
  if (period.misses != 0)
    ledger.mean_own_cost = static_cast<uint32_t>(std::min<uint64_t>(period.computed / period.misses, UINT32_MAX));
  ledger.is_untimed = !caller.thread->trace && isDynamicProgramme(period, ledger, function);
  if (period.recurses) function.recurses.store(true, std::memory_order_relaxed);
  const bool turns_off = function.adapts && !function.isOff() &&
                         function.account.settle(period, pricesOf(function), function.table.budget().crowded(), now);
  const double cheap = missPrice(function) / 2;
  const bool is_mixed = !function.recurses.load(std::memory_order_relaxed) && !function.table.isExact() &&
                        !caller.thread->trace && ledger.ownCount(Outcome::Miss) > kStoredAnyway &&
                        function.account.meanCallCost() > 3 * cheap;
  ledger.least_worth_storing = is_mixed ? static_cast<uint32_t>(std::min(cheap, 1e9)) : 0;
  if (turns_off) function.off.store(true, std::memory_order_relaxed);
  function.account_lock.unlock();
  if (turns_off && function.bulk_credit.load(std::memory_order_relaxed) <= kBulkAllowance) function.table.clear();
}

// A cheap function's first calls are slow, and any call may be interrupted. Every hit on such a result would claim a
// saving that is not there. Only a second timing tells it from a result that is really dear. Audits come in bursts,
// because a lone one runs cold itself, and a burst goes on for as long as it finds such results.
bool renewGrant(const Caller& caller, uint64_t cost) {
  constexpr uint64_t kCheap = 2'000;
  const Function& function = *caller.function;
  Ledger& ledger = *caller.ledger;
  if (!caller.hasOwnLedger()) {
    caller.count(Outcome::Hit);
    return false;
  }
  if (caller.thread->trace) {
    ledger.countLoneHit(cost);
    return false;
  }
  const FloatScope float_scope;
  const uint64_t hits = ledger.ownCount(Outcome::Hit);
  const double over_hit = static_cast<double>(cost) / pricesOf(function).hit;
  if (function.adapts && hits >= kHitsInAGrant && ledger.audits_left == 0) {
    settle(caller);
    // Close to the price of a hit, the noise of one timing is enough to decide.
    const unsigned one_in = hits < 2 * kHitsInAGrant ? 1 : over_hit < 3 ? 16 : 256;
    if (function.least_cost.load(std::memory_order_relaxed) < kCheap && caller.thread->random.below(one_in) == 0)
      ledger.audits_left = kAuditsInABurst;
    else if (mayAllHaveBeenCold(ledger, cost))
      ledger.audits_left = 1;
  }
  const bool audits = ledger.audits_left != 0;
  if (audits) --ledger.audits_left;
  // No hit is served inline during a burst, or under MEMOIZE_VERIFY.
  ledger.grant(ledger.audits_left != 0 || caller.thread->verifies ? 1 : kHitsInAGrant);
  ledger.takeHit(cost);
  return audits && !function.recurses.load(std::memory_order_relaxed) && !ledger.isInsideMiss() &&
         !(function.profile && function.profile->delegates());
}

uint64_t endAudit(const Caller& caller, uint64_t stored_cost, uint64_t cost) {
  const FloatScope float_scope;
  caller.ledger->countAudit();
  noteCost(*caller.function, cost);
  const double plausible = std::max(static_cast<double>(cost), pricesOf(*caller.function).hit);
  if (static_cast<double>(stored_cost) <= 3 * plausible) return (stored_cost + std::min(cost, 2 * stored_cost)) / 2;
  settle(caller);
  caller.ledger->audits_left = 2 * kAuditsInABurst;
  return cost;
}

uint64_t startMiss(const Caller& caller, uintptr_t frame) {
  if (MEMOIZE_LIKELY(!caller.thread->profiles)) return caller.ledger->startMiss(frame, overheadOf(*caller.function));
  caller.thread->misses.push(caller, frame);
  const uint64_t stamp = caller.ledger->startMiss(frame, overheadOf(*caller.function));
  caller.thread->misses.setStamp(stamp, caller.ledger->lastEvent());
  return stamp;
}

uint64_t endMiss(const Caller& caller, uint64_t stamp, uint64_t now) {
  Function& function = *caller.function;
  const uint64_t cost = caller.ledger->endMiss(stamp, now, overheadOf(function));
  if (MEMOIZE_UNLIKELY(caller.thread->profiles)) {
    const FloatScope float_scope;
    caller.thread->misses.pop(caller, stamp, now, cost, missPrice(function));
  }
  noteCost(function, cost);
  if (cost > 8 * kWorthAClaim && !caller.ledger->isInsideMiss()) caller.ledger->misses_are_cheap = false;
  return cost;
}

}  // namespace memoize::runtime
