// The off-line power-aware greedy policy. The penalty of evicting a block is the energy that its next use, as a miss,
// adds by cutting an idle period in two. The periods are those between the accesses that are sure to reach the disk.
#include <cmath>
#include <map>
#include <set>

#include "sim/disk/Policies.h"

namespace memoize {
namespace {

class Opg final : public Order {
 public:
  Opg(const Storage& storage, llvm::ArrayRef<std::uint32_t> nextUses, double threshold)
      : storage_(storage),
        requests_(storage.requests),
        nextUses_(nextUses),
        threshold_(threshold),
        disks_(storage.disks) {
    std::uint64_t blocks = 0;
    for (const auto& [index, request] : llvm::enumerate(requests_)) {
      const bool isCold = request.key == blocks;
      blocks += isCold ? 1 : 0;
      std::set<std::uint32_t>& sure = disks_[request.device].sure;
      if (storage.reachesDisk(request, !isCold)) sure.insert(sure.end(), static_cast<std::uint32_t>(index));
    }
  }

  void hit(const Request& request, std::size_t group) override {
    auto waiting = disks_[request.device].waiting.extract(seen_++);
    byPenalty_.erase({waiting.mapped(), ~waiting.key()});
    admit(request, group);
  }
  void miss(const Request& /*request*/) override { ++seen_; }

  void admit(const Request& request, std::size_t /*group*/) override {
    const std::uint32_t use = nextUses_[seen_ - 1];
    if (use == kNeverAgain) return dead_.push_back(static_cast<std::uint32_t>(request.key));
    Timeline& disk = disks_[request.device];
    byPenalty_.emplace(disk.waiting[use] = penaltyOf(use, periodAround(disk, use)), ~use);
  }

  std::uint32_t evict(const Request& /*incoming*/, std::size_t /*group*/) override {
    if (!dead_.empty()) return dead_.pop_back_val();
    const std::uint32_t use = ~byPenalty_.extract(byPenalty_.begin()).value().second;
    Timeline& disk = disks_[requests_[use].device];
    disk.waiting.erase(use);
    if (!requests_[use].isWrite) {
      const Period whole = periodAround(disk, use);
      disk.sure.insert(use);
      reprice(disk, {whole.leader, use});
      reprice(disk, {use, whole.follower});
    }
    return static_cast<std::uint32_t>(requests_[use].key);
  }

 private:
  struct Timeline {
    std::set<std::uint32_t> sure;             ///< The indexes of requests.
    std::map<std::uint32_t, double> waiting;  ///< The next uses of its blocks in the cache, with their penalties.
  };
  struct Period {
    std::uint32_t leader, follower;
  };

  /// The first and the last request stand in where there is none.
  [[nodiscard]] Period periodAround(const Timeline& disk, std::uint32_t use) const {
    const auto after = disk.sure.upper_bound(use);
    return {after == disk.sure.begin() ? 0 : *std::prev(after),
            after == disk.sure.end() ? static_cast<std::uint32_t>(requests_.size() - 1) : *after};
  }

  [[nodiscard]] double penaltyOf(std::uint32_t use, Period period) const {
    constexpr double kResolution = 1e-6;  // so that rounding breaks no tie
    if (requests_[use].isWrite) return threshold_;
    const auto joules = [&](std::uint32_t from, std::uint32_t to) {
      return storage_.model.idle(requests_[to].time - requests_[from].time).joules;
    };
    const double penalty =
        joules(period.leader, use) + joules(use, period.follower) - joules(period.leader, period.follower);
    return std::max(std::round(penalty / kResolution) * kResolution, threshold_);
  }

  void reprice(Timeline& disk, Period period) {
    for (auto& [use, penalty] :
         llvm::make_range(disk.waiting.lower_bound(period.leader), disk.waiting.upper_bound(period.follower))) {
      const double now = penaltyOf(use, period);
      if (now == penalty) continue;
      auto node = byPenalty_.extract({penalty, ~use});
      node.value().first = penalty = now;
      byPenalty_.insert(std::move(node));
    }
  }

  const Storage storage_;
  const llvm::ArrayRef<Request> requests_;
  const llvm::ArrayRef<std::uint32_t> nextUses_;
  const double threshold_;
  std::vector<Timeline> disks_;
  std::set<std::pair<double, std::uint32_t>> byPenalty_;  ///< Of equal ones, the use that comes last is first.
  llvm::SmallVector<std::uint32_t> dead_;
  std::uint32_t seen_ = 0;
};

}  // namespace

std::unique_ptr<Order> opgOrder(const Storage& storage, llvm::ArrayRef<std::uint32_t> nextUses, double threshold) {
  return std::make_unique<Opg>(storage, nextUses, threshold);
}

}  // namespace memoize
