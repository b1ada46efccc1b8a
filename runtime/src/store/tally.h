// Whether a level behind the table is worth asking: whether its results cost more than the asking does.
//
// Keys of unlike sizes are judged apart, since a function's large calls are seldom as cheap as its small ones. It reads
// no clock. Thread-safe, though updates at the same instant may be lost. All times are in nanoseconds.

#pragma once

#include <array>
#include <atomic>
#include <bit>

#include "support/system.h"

namespace memoize::runtime {

class Tally {
 public:
  // `price` is a first guess at what asking takes.
  explicit Tally(int64_t price) : first_price_(price) {}

  bool isWorthAsking(size_t key_size) { return at(key_size).debt.load(std::memory_order_relaxed) < kAllowance; }

  // An answer came after so long. One slow answer may mean only that a thread was interrupted.
  void noteAnswer(size_t key_size, uint64_t time) {
    const int64_t before = price(key_size);
    const int64_t believed = std::min(static_cast<int64_t>(time), 4 * before);
    at(key_size).price.store(std::max<int64_t>(before + (believed - before) / 8, 1), std::memory_order_relaxed);
  }

  // For each result that was fetched or computed, asked for or not.
  void noteResult(size_t key_size, uint64_t cost) {
    std::atomic<int64_t>& debt = at(key_size).debt;
    const int64_t now = debt.load(std::memory_order_relaxed) + price(key_size) - static_cast<int64_t>(cost);
    debt.store(std::clamp(now, -10 * kAllowance, 2 * kAllowance), std::memory_order_relaxed);
  }

  int64_t price(size_t key_size) {
    const int64_t learnt = at(key_size).price.load(std::memory_order_relaxed);
    return learnt != 0 ? learnt : first_price_ + static_cast<int64_t>(key_size);
  }

 private:
  static constexpr int64_t kAllowance = 5 * kMillisecond;

  struct Class {
    std::atomic<int64_t> debt{0};
    std::atomic<int64_t> price{0};
  };
  Class& at(size_t key_size) {
    return classes_[std::min(static_cast<size_t>(std::bit_width(key_size)) / 2, classes_.size() - 1)];
  }

  const int64_t first_price_;
  std::array<Class, 17> classes_;
};

}  // namespace memoize::runtime
