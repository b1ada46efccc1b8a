// A cache of one capacity and one policy.
#pragma once

#include "sim/Order.h"

namespace memoize {

/// Entries count for each table, as a `capacity` clause does, and bytes for all together, as MEMOIZE_BUDGET does.
struct Capacity {
  std::uint64_t amount = 0;
  bool isBytes = false;
};

class Replay {
 public:
  Replay(std::unique_ptr<Order> order, Capacity capacity) : order_(std::move(order)), capacity_(capacity) {}

  /// For a numbered request. Returns whether it hit, and calls `onEviction` with each number that has to go for it.
  /// An entry keeps the size that it came with, and one that is larger than the cache stays out.
  template <class OnEviction>
  bool serve(const Request& request, OnEviction onEviction) {
    const std::size_t group = capacity_.isBytes ? 0 : request.table;
    if (grownTo(weights_, request.key) != kAbsent) {
      ++hits;
      order_->hit(request, group);
      return true;
    }
    ++misses;
    missSeconds += request.cost;
    order_->miss(request);
    const std::uint32_t weight = capacity_.isBytes ? std::max(request.size, 1U) : 1;
    if (weight > capacity_.amount) return false;
    std::uint64_t& used = grownTo(used_, group);
    while (used + weight > capacity_.amount) {
      const std::uint32_t victim = order_->evict(request, group);
      used -= std::exchange(weights_[victim], kAbsent);
      onEviction(victim);
    }
    used += weights_[request.key] = weight;
    order_->admit(request, group);
    return false;
  }

  void serve(llvm::ArrayRef<Request> requests) {
    for (const Request& request : requests) serve(request, [](std::uint32_t /*victim*/) {});
  }

  std::uint64_t hits = 0, misses = 0;
  double missSeconds = 0;

 private:
  static constexpr std::uint32_t kAbsent = 0;

  std::unique_ptr<Order> order_;
  Capacity capacity_;
  std::vector<std::uint32_t> weights_;
  std::vector<std::uint64_t> used_;
};

}  // namespace memoize
