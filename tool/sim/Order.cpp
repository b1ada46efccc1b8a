#include "sim/Order.h"

#include <deque>

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"
#include "policy/exact_order.h"
#include "policy/worth.h"

namespace memoize {
namespace {

void require(bool hasMemory) {
  if (!hasMemory) llvm::report_bad_alloc_error("no memory for the simulated cache");
}

class Exact final : public Order {
 public:
  explicit Exact(runtime::Policy policy) : policy_(policy) {}

  void hit(const Request& request, std::size_t group) override {
    orders_[group].touch(standings_[request.key], standingOf_);
  }

  std::uint32_t evict(const Request& /*incoming*/, std::size_t group) override {
    const auto victim = static_cast<std::uint32_t>(orders_[group].victim(standingOf_));
    orders_[group].pop();
    return victim;
  }

  void admit(const Request& request, std::size_t group) override {
    while (group >= orders_.size()) orders_.emplace_back(policy_);
    grownTo(standings_, request.key);
    require(orders_[group].prepare());
    orders_[group].admit(request.key, standingOf_);
  }

 private:
  const runtime::Policy policy_;
  std::deque<runtime::ExactOrder> orders_;
  std::vector<runtime::Standing> standings_;
  struct {
    runtime::Standing& operator()(std::uint64_t key) const { return all[key]; }
    std::vector<runtime::Standing>& all;
  } standingOf_{standings_};
};

/// As a table with a `capacity` and no `policy` keeps its entries.
class ByWorth final : public Order {
 public:
  void hit(const Request& request, std::size_t group) override {
    Entry& entry = entries_[request.key];
    if (entry.hits == 0) newcomers_[request.table].countFirstHit();
    entry.hits = std::min(entry.hits + 1, runtime::kHitsThatCount);
    entry.worth = std::max(
        entry.worth, groups_[group].floor.level() + runtime::promiseAfterHits(entry.cost, entry.bytes, entry.hits));
  }

  std::uint32_t evict(const Request& /*incoming*/, std::size_t group) override {
    Group& own = groups_[group];
    const auto victim = own.heap.settle([&](std::uint64_t key) { return entries_[key].worth; });
    own.floor.raiseTo(victim.rank);
    own.heap.pop();
    return static_cast<std::uint32_t>(victim.id);
  }

  void admit(const Request& request, std::size_t group) override {
    while (group >= groups_.size()) groups_.emplace_back();
    while (request.table >= newcomers_.size()) newcomers_.emplace_back();
    Group& own = groups_[group];
    Entry& entry = grownTo(entries_, request.key);
    entry = {.cost = static_cast<std::uint64_t>(std::min<double>(request.cost * 1e9, runtime::kDearestCost)),
             .bytes = std::max(request.size, 1U)};
    entry.worth = own.floor.level() + newcomers_[request.table].admit(entry.cost, entry.bytes, own.heap.size());
    require(own.heap.prepare());
    own.heap.push(entry.worth, request.key);
  }

 private:
  struct Entry {
    double worth = 0;
    std::uint64_t cost = 0;
    std::uint32_t bytes = 0;
    unsigned hits = 0;
  };
  struct Group {
    runtime::LazyHeap<double> heap;
    runtime::Floor floor;
  };
  std::deque<Group> groups_;
  std::deque<runtime::Newcomers> newcomers_;
  std::vector<Entry> entries_;
};

class Belady final : public Order {
 public:
  explicit Belady(llvm::ArrayRef<std::uint32_t> nextUses) : nextUses_(nextUses) {}

  void hit(const Request& request, std::size_t group) override {
    ++seen_;
    push(request, group);
  }
  void miss(const Request& /*request*/) override { ++seen_; }
  void admit(const Request& request, std::size_t group) override { push(request, group); }

  // What a hit leaves behind is a use in the past, which never comes to the top.
  std::uint32_t evict(const Request& /*incoming*/, std::size_t group) override {
    std::vector<Use>& heap = groups_[group].heap;
    std::ranges::pop_heap(heap);
    const std::uint32_t victim = heap.back().second;
    heap.pop_back();
    return victim;
  }

 private:
  using Use = std::pair<std::uint32_t, std::uint32_t>;  ///< When, and of which key.
  struct Group {
    std::vector<Use> heap;
    std::size_t tidyAt = 64;
  };

  void push(const Request& request, std::size_t group) {
    auto& [heap, tidyAt] = grownTo(groups_, group);
    if (heap.size() >= tidyAt) {
      std::erase_if(heap, [&](Use use) { return use.first < seen_; });
      std::ranges::make_heap(heap);
      tidyAt = 2 * heap.size() + 64;
    }
    heap.emplace_back(nextUses_[seen_ - 1], request.key);
    std::ranges::push_heap(heap);
  }

  const llvm::ArrayRef<std::uint32_t> nextUses_;
  std::size_t seen_ = 0;
  std::vector<Group> groups_;
};

}  // namespace

void Numbering::apply(llvm::MutableArrayRef<Request> requests) {
  for (Request& request : requests) {
    const std::size_t owner = byDevice_ ? request.device : request.table;
    KeyMap::Slot& slot = grownTo(maps_, owner).slotOf(request.key);
    if (slot.value == KeyMap::kAbsent) slot.value = static_cast<std::uint32_t>(size_++);
    request.key = slot.value;
  }
}

std::unique_ptr<Order> runtimeOrder(llvm::StringRef policy) {
  using runtime::Policy;
  constexpr Policy kPolicies[] = {Policy::Lru, Policy::Fifo, Policy::Lfu, Policy::Plru, Policy::Plfu, Policy::Default};
  const Policy chosen = kPolicies[llvm::find(kRuntimePolicies, policy) - kRuntimePolicies];
  if (chosen == Policy::Default) return std::make_unique<ByWorth>();
  return std::make_unique<Exact>(chosen);
}

std::vector<std::uint32_t> nextUsesOf(llvm::ArrayRef<Request> requests) {
  std::vector<std::uint32_t> nextUses(requests.size()), seenAt;
  for (auto index = static_cast<std::uint32_t>(requests.size()); index-- != 0;) {
    if (requests[index].key >= seenAt.size()) seenAt.resize(requests[index].key + 1, kNeverAgain);
    nextUses[index] = std::exchange(seenAt[requests[index].key], index);
  }
  return nextUses;
}

std::unique_ptr<Order> beladyOrder(llvm::ArrayRef<std::uint32_t> nextUses) {
  return std::make_unique<Belady>(nextUses);
}

}  // namespace memoize
