// The order of eviction under LRU, FIFO, LFU, PLRU and PLFU. It knows entries only by id and standing, so that a table
// and a simulation can both use it. The caller locks.
//
// LFU counts the uses since an entry came in, and among equals evicts the least recent. The Pareto policies (Florea
// 2017) work in periods. When one ends, the fifth of the entries that it used most become popular, and counts start
// again. Popular entries go last; the others go by LRU or LFU.

#pragma once

#include <memoize/table.h>

#include <compare>

#include "policy/lazy_heap.h"

namespace memoize::runtime {

enum class Policy : unsigned {
  Default,
  Lru = MEMOIZE_LRU,
  Fifo = MEMOIZE_FIFO,
  Lfu = MEMOIZE_LFU,
  Plru = MEMOIZE_PLRU,
  Plfu = MEMOIZE_PLFU
};

// Kept with each entry.
struct Standing {
  uint64_t stamp = 0;
  uint32_t uses = 0;
  bool popular = false;
};

// `standing_of(id)` returns the Standing& of an entry that has been admitted and not popped.
class ExactOrder {
 public:
  static constexpr size_t kPopularOneIn = 5;
  static constexpr size_t kPeriodPerEntry = 8;  // a period has this many uses for each entry

  explicit ExactOrder(Policy policy) : policy_(policy) {}

  size_t size() const { return heap_.size(); }
  size_t bytes() const { return heap_.bytes(); }

  // Returns false if there is no memory to admit another.
  bool prepare() { return heap_.prepare(); }

  template <class StandingOf>
  void admit(uint64_t id, StandingOf standing_of) {
    Standing& standing = standing_of(id);
    standing = {++clock_, 1, false};
    heap_.push(rankOf(standing), id);
    endPeriodIfDue(standing_of);
  }

  template <class StandingOf>
  void touch(Standing& standing, StandingOf standing_of) {
    if (policy_ == Policy::Fifo) return;
    standing.stamp = ++clock_;
    if (standing.uses != UINT32_MAX) ++standing.uses;
    endPeriodIfDue(standing_of);
  }

  // The id of the next entry to go, which pop then forgets. There must be one.
  template <class StandingOf>
  uint64_t victim(StandingOf standing_of) {
    return heap_.settle([&](uint64_t id) { return rankOf(standing_of(id)); }).id;
  }
  void pop() { heap_.pop(); }

  void clear() {
    heap_.clear();
    clock_ = period_start_ = 0;
  }

 private:
  struct Rank {
    uint64_t grade, stamp;
    auto operator<=>(const Rank&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  using Heap = LazyHeap<Rank>;

  Rank rankOf(const Standing& standing) const {
    const bool by_uses = policy_ == Policy::Lfu || policy_ == Policy::Plfu;
    return {uint64_t{standing.popular} << 32 | (by_uses ? standing.uses : 0), standing.stamp};
  }

  template <class StandingOf>
  void endPeriodIfDue(StandingOf standing_of) {
    if ((policy_ != Policy::Plru && policy_ != Policy::Plfu) || clock_ - period_start_ < kPeriodPerEntry * size())
      return;
    period_start_ = clock_;
    heap_.rerank([&](std::span<Heap::Node> nodes) {
      for (Heap::Node& node : nodes) {
        const Standing& standing = standing_of(node.id);
        node.rank = {standing.uses, standing.stamp};
      }
      Heap::Node* const unpopular = nodes.data() + nodes.size() / kPopularOneIn;
      std::nth_element(nodes.data(), unpopular, nodes.data() + nodes.size(), Heap::above);
      for (Heap::Node& node : nodes) {
        Standing& standing = standing_of(node.id);
        standing = {standing.stamp, 0, &node < unpopular && standing.uses != 0};
        node.rank = rankOf(standing);
      }
    });
  }

  const Policy policy_;
  Heap heap_;
  uint64_t clock_ = 0;
  uint64_t period_start_ = 0;
};

}  // namespace memoize::runtime
