#include "tradeoff/account.h"

namespace memoize::runtime {
namespace {

constexpr double kHopelessAllowance = kMillisecond;  // for a function that costs no more than a hit
constexpr double kHitAllowance = 0.3 * kMillisecond;
constexpr double kLeastAllowance = 2 * kMillisecond;
constexpr double kMostAllowance = 500 * kMillisecond;
constexpr double kMostMissesAllowed = 1.25e6;
constexpr double kBranchingAllowance = 100 * kMillisecond;
constexpr double kBet = 0.02;         // of the time computing, that a table may cost without a hit
constexpr double kBanked = 1.0 / 32;  // of a profit, towards later losses
constexpr double kEnoughSightings = 4;
constexpr double kEnoughCost = 0.1 * kMillisecond;  // of fewer sightings
constexpr double kRecentSightings = 64;
constexpr unsigned kMostHalvings = 6;

double laterGain(double computed, double misses, Prices prices) {
  constexpr double kShare = 0.25;
  return prices.restore == 0 ? 0 : kShare * std::max(0.0, computed - misses * prices.restore);
}

}  // namespace

// The dearer a function is against a miss, the less a loss matters, and the fewer hits it takes to win it back.
// Branching recursion may be slow to start hitting, and exponential without its table.
double Account::allowance(double mean_cost, Prices prices) const {
  const double ratio = mean_cost / prices.miss;
  const double least = mean_cost > prices.hit ? kLeastAllowance : kHopelessAllowance;
  return std::max(
      branches_ ? kBranchingAllowance : least,
      std::min({4.0 * kMillisecond * ratio * ratio * ratio, kMostMissesAllowed * prices.miss, kMostAllowance}));
}

bool Account::settle(const Period& period, Prices prices, bool crowded, uint64_t now) {
  const auto misses = static_cast<double>(period.misses);
  const auto computed = static_cast<double>(period.computed);
  branches_ |= period.branches;
  on_.hits += static_cast<double>(period.hits);
  on_.saved += static_cast<double>(period.saved);
  on_.misses += misses;
  on_.computed += computed;

  const double hit_gain = static_cast<double>(period.saved) - static_cast<double>(period.hits) * prices.hit -
                          static_cast<double>(period.audits) * prices.miss;
  const double gain = hit_gain - misses * prices.miss + laterGain(computed, misses, prices);
  const double income = gain + (crowded ? 0 : kBet * computed);
  const double surplus = std::max(0.0, income - std::max(on_.debt, 0.0));
  on_.debt -= income - surplus + kBanked * surplus;
  on_.profit += gain;
  if (on_.trial > 0 && on_.profit > on_.trial) on_.trial = failed_trials_ = 0;
  const double allowed = on_.trial > 0 ? on_.trial : allowance(on_.computed / std::max(on_.misses, 1.0), prices);
  // What hits lose is no first pass. It is borne only up to what the table took to compute.
  on_.hit_debt = std::max(0.0, on_.hit_debt - hit_gain);
  const bool hits_lose = !branches_ && on_.debt > 0 && on_.hit_debt > kHitAllowance + on_.computed;
  if (on_.debt <= allowed && !hits_lose) return false;
  turnOff(now);
  return true;
}

void Account::turnOff(uint64_t now) {
  if (on_.trial > 0) failed_trials_ = std::min(failed_trials_ + 1, kMostHalvings);
  on_ = {};
  off_since_ = now;
}

bool Account::observe(Ghosts& ghosts, uint64_t hash, uint64_t probe_cost, unsigned calls, Prices prices, uint64_t now) {
  // One probe may have been interrupted, so here it stands for itself alone.
  forgone_ = std::max(0.0, forgone_ + laterGain(static_cast<double>(probe_cost), 1, prices) - prices.miss);
  if (forgone_ > kLeastAllowance / 4) {
    forgone_ = 0;
    return true;
  }
  Evidence& e = evidence_;
  e.gain -= calls * prices.miss;
  // Keys that could not pay would only crowd out the ghosts of those that could.
  const bool could_pay = static_cast<double>(probe_cost) > 1.5 * prices.hit;
  const std::optional<Sighting> sighting = could_pay ? ghosts.visit(hash, ++probes_, probe_cost) : std::nullopt;
  const double cost = sighting ? static_cast<double>(sighting->cost) : 0;
  e.probes += could_pay ? 1 : 0;
  if (sighting) {
    // It stands for the calls whose earlier use was not probed, or has been forgotten. A key that is sighted again and
    // again has no such calls.
    const double weight = (sighting->is_first ? calls : 1) * std::max(1.0, sighting->age / Ghosts::kMemory);
    e.gain += calls * weight * (cost - prices.hit + prices.miss);
    e.ages += sighting->age;
    e.distances += static_cast<double>(sighting->age) * calls;
    e.costs += cost;
    if (++e.sightings == kRecentSightings)
      for (double* sum : {&e.probes, &e.sightings, &e.ages, &e.distances, &e.costs}) *sum /= 2;
  }
  if (e.gain <= 0) e = {};
  if (!sighting || (e.sightings < kEnoughSightings && e.costs < kEnoughCost)) return false;

  // The table must hold the keys between two uses of one, and at most as many as the rate of sightings implies.
  const double remembered = std::min(2 * e.ages / e.sightings, Ghosts::kKeys);
  const double filling = std::min(e.distances, e.probes * remembered) / e.sightings * prices.miss;
  const double trial = std::max(kMillisecond + 1.5 * filling, branches_ ? kBranchingAllowance : 0);
  const double mean_cost = e.costs / e.sightings;
  const double ratio = mean_cost / prices.miss;
  const double share = std::clamp(0.1 * ratio * ratio, 0.025, 0.5) / (1 << failed_trials_);
  const double purse = share * static_cast<double>(Clock::between(off_since_, now)) +
                       (failed_trials_ == 0 ? kMillisecond + allowance(mean_cost, prices) : 0);
  if (e.gain < filling || trial > purse) return false;
  on_.trial = std::min(purse, 1.5 * trial);
  e = {};
  return true;
}

}  // namespace memoize::runtime
