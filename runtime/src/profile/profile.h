// What MEMOIZE_STATS learns of a function beyond its counts and sampled times. It adds nothing to a hit.
//
// Each timed miss goes on a stack of its thread's, across functions. So a moment is counted only for the innermost one,
// and what our own work and the hits below added to a result's time, or took off, is known. Times are in nanoseconds.

#pragma once

#include "policy/cost.h"
#include "profile/sketch.h"
#include "support/buffer.h"

namespace memoize::runtime {

struct Caller;

// Thread-safe.
class Profile {
 public:
  // `cost` is what the entry remembers, and `plain` is that without our work in other functions' calls.
  void addMiss(uint64_t cost, uint64_t plain, uint64_t own, bool is_rounded, bool has_hits_inside);

  // What so many hits saved, given the sum of the costs that their entries remember.
  double avoided(uint64_t hits, uint64_t remembered) const;

  uint64_t ownTime() const { return own_.load(std::memory_order_relaxed); }
  bool hasHitsInside() const { return has_hits_inside_.load(std::memory_order_relaxed); }

  // Whether most misses spend long in those of other functions. An audit would find their results in the tables, and so
  // credit them with hits and this function with too little.
  bool delegates() const { return delegating_.load(std::memory_order_relaxed) > 0; }
  void noteDelegation(bool did) { delegating_.fetch_add(did ? 1 : -1, std::memory_order_relaxed); }

  // A chain makes at most one call of its own function in each, and a tree more.
  enum class Recursion { None, Chain, Tree };
  Recursion recursion() const { return recursion_.load(std::memory_order_relaxed); }
  void noteRecursion(Recursion seen) {
    if (seen > recursion()) recursion_.store(seen, std::memory_order_relaxed);
  }

  Sketch keys;  // of the results that were computed

 private:
  std::array<std::atomic<uint64_t>, MEMOIZE_COST_CLASSES> misses_{}, plain_{};  // by class of cost
  std::atomic<uint64_t> remembered_{0};
  std::atomic<uint64_t> own_{0};
  std::atomic<bool> has_hits_inside_{false};
  std::atomic<int64_t> delegating_{0};
  std::atomic<Recursion> recursion_{Recursion::None};
};

// For one thread.
class MissStack {
 public:
  // `stamp` is the ledger's, and `price` is that of a miss and a store.
  void push(const Caller& caller, uintptr_t frame);
  void setStamp(uint64_t stamp, uint64_t now);
  void pop(const Caller& caller, uint64_t stamp, uint64_t now, uint64_t cost, double price);

 private:
  struct Counts {
    uint64_t hits = 0, bypassed = 0;
  };
  struct Frame {
    const void* function;
    uintptr_t address;
    uint64_t stamp, started;
    uint64_t inner;         // the time of the misses directly inside
    uint64_t ours;          // our work for those of other functions, at any depth
    uint64_t calls;         // of its own function, before it began
    uint64_t deeper_calls;  // of that, within the misses inside
    bool is_counted;
    Counts others;  // the calls of other functions before it began
  };

  static Counts countOthers(const Caller& caller);

  List<Frame> frames_;
};

// What a call that is not looked up costs.
double bypassPrice();

}  // namespace memoize::runtime
