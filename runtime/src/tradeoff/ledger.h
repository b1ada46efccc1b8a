// One thread's record of one function: its counts, its grant, and the times that the account has yet to be told of.
//
// Only that thread writes it, and others read only the counts. It starts as zeros, and may be moved between calls.
//
// The cost of a result is the time that the plain program would take for it. So in a recursive function it leaves out
// our own work in the calls below, and takes in what their hits saved. Otherwise such a function would look cheap for
// the very reason that it pays.

#pragma once

#include <memoize/detail/grant.h>

#include <utility>

#include "policy/cost.h"
#include "support/clock.h"
#include "support/system.h"

namespace memoize::runtime {

enum class Outcome { Hit, Miss, Bypass };
inline constexpr size_t kOutcomes = 3;

// What a thread did since it last settled. Times are in nanoseconds.
struct Period {
  uint64_t hits = 0;
  uint64_t misses = 0;  // that ran to their end
  uint64_t audits = 0;
  uint64_t saved = 0;
  uint64_t computed = 0;  // with no moment counted twice
  bool recurses = false;  // a miss began inside another
  bool branches = false;  // and after another had ended there
};

class alignas(kCacheLine) Ledger {
  memoize_word grant_ = 0;  // first, because the inline path knows the ledger by this word's address

 public:
  // What startMiss returns has this bit, which no ticket of a Call has.
  static constexpr uint64_t kStampBit = uint64_t{1} << 63;

  // Savings may grow exponentially with depth. This much shows that they pay, and leaves costs comparable.
  static constexpr uint64_t kMostCreditForAHit = 20'000;

  int granted() const { return memoize_granted(load(grant_)); }

  // For any thread.
  uint64_t counted(Outcome outcome) const {
    for (unsigned attempt = 0;; backOff(attempt++)) {
      const uint64_t edits = __atomic_load_n(&edits_, __ATOMIC_ACQUIRE);
      const uint64_t count = ownCount(outcome);
      if (edits % 2 == 0 && edits == load(edits_)) return count;
    }
  }

  uint64_t ownCount(Outcome outcome) const {
    const int unused = outcome == Outcome::Hit ? granted() : outcome == Outcome::Bypass ? -granted() : 0;
    return load(counts_[static_cast<size_t>(outcome)]) - static_cast<uint64_t>(std::max(unused, 0));
  }

  // The costs of all that it has hit. For any thread, which may miss the last few.
  uint64_t saved() const { return load(saved_) + (load(grant_) >> MEMOIZE_GRANT_BITS); }

  void count(Outcome outcome) { add(outcome, 1); }

  // Replaces the grant by one of so many hits, or if negative, skips. They are counted in advance.
  void grant(int calls) {
    collectHits();
    store(edits_, edits_ + 1);
    const int unused = granted();
    add(unused > 0 ? Outcome::Hit : Outcome::Bypass, static_cast<uint64_t>(unused > 0 ? -unused : unused));
    add(calls > 0 ? Outcome::Hit : Outcome::Bypass, static_cast<uint64_t>(calls > 0 ? calls : -calls));
    store(grant_, static_cast<uint16_t>(calls));
    store(edits_, edits_ + 1);
  }

  void countAudit() { ++period_.audits; }

  bool takeSkip() { return memoize_take_skip(&grant_, grant_) != 0; }

  // As the inline path does. The grant must allow it.
  void takeHit(uint64_t cost) { store(grant_, grant_ + (cost << MEMOIZE_GRANT_BITS) - 1); }

  // The same without a grant.
  void countLoneHit(uint64_t cost) {
    count(Outcome::Hit);
    store(grant_, grant_ + (cost << MEMOIZE_GRANT_BITS));
  }

  // Our own work in a miss, before the original and after it.
  struct Overhead {
    uint32_t lookup, store;
  };

  // `frame` is the caller's stack pointer, which unlike a count of levels stays right after a longjmp.
  uint64_t startMiss(uintptr_t frame, Overhead overhead) {
    collectHits();
    const bool nested = frame < outermost_frame_;
    period_.recurses |= nested;
    period_.branches |= nested && has_returned_;
    if (!nested) outermost_frame_ = frame;
    const uint64_t ours = uint64_t{overhead.lookup} + (std::exchange(has_returned_, false) ? overhead.store : 0);
    const uint64_t now = Clock::now();
    if (nested) advance(now, ours);
    last_event_ = now;
    return kStampBit | (nested ? kNestedBit : 0) | plain_time_ % kNestedBit;
  }

  // Returns the result's cost.
  uint64_t endMiss(uint64_t stamp, uint64_t now, Overhead overhead) {
    collectHits();
    const bool had_misses = std::exchange(has_returned_, true);
    advance(now, had_misses ? overhead.store : 0);
    ++period_.misses;
    if (!(stamp & kNestedBit)) outermost_frame_ = 0;
    // The misses below it are in the table now. Counted in full, they would rank results by the order of the search.
    const uint64_t most = had_misses ? kMostCreditForAHit + 2 * uint64_t{mean_own_cost} : kDearestCost;
    return std::clamp<uint64_t>((plain_time_ - stamp) % kNestedBit, 1, std::min(most, kDearestCost));
  }

  // In place of the two, for a nested miss while is_untimed.
  bool mayGoUntimed(uintptr_t frame) const { return is_untimed && frame < outermost_frame_; }
  uint64_t endUntimedMiss() {
    ++period_.misses;
    has_returned_ = true;
    return kMostCreditForAHit;
  }

  uint64_t lastEvent() const { return last_event_; }
  bool isInsideMiss() const { return outermost_frame_ != 0; }

  // The cost of an original that ran between two readings of the clock this far apart. The way out of the library and
  // back in is taken off, and a little more, since plain calls overlap as timed ones cannot.
  static uint64_t costOf(int64_t elapsed) {
    constexpr uint64_t kCyclesOff = 48;
    const int64_t cost =
        elapsed - static_cast<int64_t>(Clock::readingCost()) - static_cast<int64_t>(Clock::wholeCycles(kCyclesOff));
    return static_cast<uint64_t>(std::clamp<int64_t>(cost, 2, kDearestCost));
  }

  Period takePeriod() {
    collectHits();
    return std::exchange(period_, {});
  }

  // How the thread treats the function's next calls. tradeoff.h decides.
  uint64_t settled_at = 0;
  uint32_t least_worth_storing = 0;
  uint32_t mean_own_cost = 0;
  uint16_t probe_period = 0;
  uint8_t audits_left = 0;
  bool misses_are_cheap = false;
  bool is_untimed = false;

 private:
  static constexpr uint64_t kNestedBit = uint64_t{1} << 62;

  static uint64_t load(const uint64_t& word) { return __atomic_load_n(&word, __ATOMIC_ACQUIRE); }
  static void store(uint64_t& word, uint64_t value) { __atomic_store_n(&word, value, __ATOMIC_RELEASE); }

  void add(Outcome outcome, uint64_t calls) {
    uint64_t& count = counts_[static_cast<size_t>(outcome)];
    store(count, count + calls);
  }

  // Counts the time since the last event as the original's, but for what was ours.
  void advance(uint64_t now, uint64_t ours) {
    const uint64_t spent = costOf(static_cast<int64_t>(now - std::exchange(last_event_, now) - ours));
    plain_time_ += spent;
    period_.computed += spent;
  }

  void collectHits() {
    const uint64_t hits = ownCount(Outcome::Hit) - hits_collected_;
    if (hits == 0) return;
    const uint64_t saved = grant_ >> MEMOIZE_GRANT_BITS;
    store(grant_, static_cast<uint16_t>(grant_));
    hits_collected_ += hits;
    period_.hits += hits;
    period_.saved += saved;
    store(saved_, saved_ + saved);
    plain_time_ += std::min(saved, hits * kMostCreditForAHit);
  }

  uint64_t edits_ = 0;  // odd while the grant and the counts disagree
  uint64_t counts_[kOutcomes] = {};
  uint64_t hits_collected_ = 0;
  uint64_t saved_ = 0;
  uint64_t plain_time_ = 0;  // a clock that runs as the plain program would
  uint64_t last_event_ = 0;
  uintptr_t outermost_frame_ = 0;
  Period period_;
  bool has_returned_ = false;
};

inline constexpr size_t kLedgerWords = sizeof(Ledger) / sizeof(memoize_word);

}  // namespace memoize::runtime
