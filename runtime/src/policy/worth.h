// The default policy: GreedyDual-Size-Frequency, with a discount on entries that have not been hit yet.
//
// An entry's worth is the floor at its last use plus the nanoseconds per byte that it promises to save. The entry of
// least worth goes first, and the floor rises to that worth, which ages all the others. One floor serves all tables.
// A newcomer promises only as much as recent newcomers have kept, so a scan soon displaces nothing but itself.

#pragma once

#include <atomic>
#include <bit>
#include <limits>

#include "policy/cost.h"

namespace memoize::runtime {

inline constexpr double kPriceless = std::numeric_limits<double>::infinity();  // the least worth in an empty table

// Only rises. Thread-safe, though of two rises at the same instant the lesser may win.
class Floor {
 public:
  double level() const { return level_.load(std::memory_order_relaxed); }
  void raiseTo(double worth) {
    if (worth > level()) level_.store(worth, std::memory_order_relaxed);
  }

 private:
  std::atomic<double> level_{0};
};

inline constexpr unsigned kHitsThatCount = 6;  // more would let a former favourite outstay its use

inline double promiseAfterHits(uint64_t cost, size_t bytes, unsigned hits) {
  return lossOf(cost) * std::min(hits, kHitsThatCount) / static_cast<double>(bytes);
}

// A little less than level + promiseAfterHits, for an entry of at least 64 bytes. A hit has no FloatScope, so both
// terms are first cut to 52 bits of one grid, which makes their sum exact.
inline double worthAfterHits(double level, uint64_t cost, size_t bytes, unsigned hits) {
  constexpr int kPoint = 21;  // bits after it, in the finest grid
  constexpr int kFractionBits = 52, kBias = 1023;
  const int excess = std::max(static_cast<int>(std::bit_width(bytes)) - 16, 0);
  const uint32_t reciprocal = UINT32_MAX / static_cast<uint32_t>(bytes >> excess);
  const uint64_t saving = wholeLossOf(std::min(cost, 2 * kDearestCost)) * std::min(hits, kHitsThatCount);
  const uint64_t promise = saving * reciprocal >> (32 - kPoint + excess);

  const auto level_bits = std::bit_cast<uint64_t>(level);
  const int last_bit = static_cast<int>(level_bits >> kFractionBits) - kBias - kFractionBits;
  const int grid = std::max(last_bit + 1, -kPoint);
  const auto cut = [](uint64_t bits, int count) { return count > kFractionBits ? 0 : bits >> count << count; };
  return std::bit_cast<double>(cut(level_bits, grid - last_bit)) +
         static_cast<double>(static_cast<int64_t>(cut(promise, grid + kPoint))) / (1 << kPoint);
}

// How often one table's new entries get a first hit. Thread-safe, though updates at the same instant may be lost.
class Newcomers {
 public:
  void countFirstHit() { first_hits_.fetch_add(1, std::memory_order_relaxed); }

  // The promise of one more, in a table of about `entries`.
  double admit(uint64_t cost, size_t bytes, size_t entries) {
    const double memory = std::max(16.0, static_cast<double>(entries) / 4);
    const unsigned hits = first_hits_.load(std::memory_order_relaxed) != 0 ? first_hits_.exchange(0) : 0;
    double share = share_.load(std::memory_order_relaxed);
    share = std::min(1.0, share + (hits - share) / memory);
    share_.store(share, std::memory_order_relaxed);
    return promiseAfterHits(cost, bytes, 1) * std::clamp(kTrust * share, kLeastPromise, 1.0);
  }

 private:
  static constexpr double kTrust = 3;  // for the hits that newcomers would get if they stayed longer
  static constexpr double kLeastPromise = 1.0 / 32;

  std::atomic<unsigned> first_hits_{0};
  std::atomic<double> share_{0.25};
};

}  // namespace memoize::runtime
