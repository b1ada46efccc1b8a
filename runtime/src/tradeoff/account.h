// Whether one function pays: the rules for turning it off and on again. It reads no clock, and the caller locks.
//
// A hit gains the result's cost less the price of a hit, and a miss loses the price of a miss and a store. The sum is
// negative exactly when the hit rate is below the break-even alpha, with each call weighed by its time. A function is
// turned off when its losses exceed an allowance, which pays for a first pass over its keys.
//
// A result that is kept for other processes earns a share of what it would save one of them.
//
// While it is off, a few calls are probed for keys that recur. When those show that it would have gained more than it
// takes to fill its table, it gets a trial. Trials are paid for from a share of the time spent off, and each one that
// fails halves that share. All times are in nanoseconds.

#pragma once

#include "tradeoff/ghosts.h"
#include "tradeoff/ledger.h"

namespace memoize::runtime {

struct Prices {
  double hit = 0;
  double miss = 0;     // with its store
  double restore = 0;  // of a result in another process, if results are kept for that
};

class Account {
 public:
  // While on. Returns true to turn off. A table may be a bet on the future only while memory is not `crowded`.
  bool settle(const Period& period, Prices prices, bool crowded, uint64_t now);

  // While on, for a reason of the caller's.
  void turnOff(uint64_t now);

  // While off, for each probe, which met the key `hash` and stands for `calls` calls. Returns true to turn on.
  bool observe(Ghosts& ghosts, uint64_t hash, uint64_t cost, unsigned calls, Prices prices, uint64_t now);

  // Of all calls since it was turned on, had they been plain.
  double meanCallCost() const { return (on_.computed + on_.saved) / std::max(on_.misses + on_.hits, 1.0); }

 private:
  double allowance(double mean_cost, Prices prices) const;

  struct {
    double debt = 0;  // below 0, what is banked
    double hit_debt = 0;
    double profit = 0;
    double hits = 0;
    double misses = 0;
    double saved = 0;
    double computed = 0;
    double trial = 0;  // the allowance until it has made that much profit; then 0
  } on_;

  // Since the estimated gain was last at its lowest. All but `gain` are halved now and then, to favour what is recent.
  struct Evidence {
    double gain = 0;
    double probes = 0;
    double sightings = 0;
    double ages = 0;       // in probes
    double distances = 0;  // in calls
    double costs = 0;
  } evidence_;

  double forgone_ = 0;  // while off: what keeping results would have earned, since that was last at its lowest
  uint64_t off_since_ = 0;
  uint32_t probes_ = 0;
  unsigned failed_trials_ = 0;
  bool branches_ = false;
};

}  // namespace memoize::runtime
