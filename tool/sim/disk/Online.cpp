// PA-LRU and PB-LRU, with the paper's parameters.
#include <cmath>
#include <list>
#include <numeric>

#include "sim/Knapsack.h"
#include "sim/LruStack.h"
#include "sim/disk/Policies.h"

namespace memoize {
namespace {

/// Several LRU lists, each block in at most one.
class Lists {
 public:
  explicit Lists(std::size_t count) : lists_(count) {}

  [[nodiscard]] std::size_t size(std::size_t list) const { return lists_[list].size(); }

  void add(std::uint64_t block, std::size_t list) {
    grownTo(places_, block) = {lists_[list].insert(lists_[list].end(), static_cast<std::uint32_t>(block)), list};
  }
  void renew(std::uint64_t block, std::size_t list) {
    lists_[list].splice(lists_[list].end(), lists_[std::exchange(places_[block].second, list)], places_[block].first);
  }
  std::uint32_t takeOldest(std::size_t list) {
    const std::uint32_t block = lists_[list].front();
    lists_[list].pop_front();
    return block;
  }

 private:
  std::vector<std::list<std::uint32_t>> lists_;
  std::vector<std::pair<std::list<std::uint32_t>::iterator, std::size_t>> places_;
};

/// Spares the blocks of disks that have few cold misses and long pauses.
class PaLru final : public Order {
 public:
  explicit PaLru(const Storage& storage)
      : storage_(storage),
        epochEnd_(storage.start() + kEpoch),
        disks_(storage.disks, {.lastAccess = storage.start()}) {}

  void hit(const Request& request, std::size_t /*group*/) override {
    observe(request, true);
    lists_.renew(request.key, disks_[request.device].kind);
  }
  void miss(const Request& request) override { observe(request, false); }
  std::uint32_t evict(const Request& /*incoming*/, std::size_t /*group*/) override {
    return lists_.takeOldest(lists_.size(Regular) != 0 ? Regular : Priority);
  }
  void admit(const Request& request, std::size_t /*group*/) override {
    lists_.add(request.key, disks_[request.device].kind);
  }

 private:
  static constexpr double kEpoch = 900, kMostCold = 0.5, kProbability = 0.8;
  enum Kind : std::uint8_t { Regular, Priority };
  struct Watch {
    Kind kind = Regular;
    double lastAccess = 0;
    double requests = 0, cold = 0, pauses = 0, shortPauses = 0;  ///< In this epoch.
  };

  void observe(const Request& request, bool hits) {
    if (request.time >= epochEnd_) {
      epochEnd_ = request.time + kEpoch;
      for (Watch& disk : disks_) {
        const bool rests = disk.cold <= kMostCold * disk.requests &&
                           (disk.pauses == 0 || disk.shortPauses < kProbability * disk.pauses);
        disk = {rests ? Priority : Regular, disk.lastAccess};
      }
    }
    Watch& disk = disks_[request.device];
    ++disk.requests;
    // Blocks are numbered as they first come, which does the work of the paper's Bloom filter exactly.
    if (request.key == blocksSeen_) ++disk.cold, ++blocksSeen_;
    if (!storage_.reachesDisk(request, hits)) return;
    ++disk.pauses;
    if (request.time - std::exchange(disk.lastAccess, request.time) < breakEven_) ++disk.shortPauses;
  }

  const Storage storage_;
  const double breakEven_ = storage_.model.firstThreshold();
  double epochEnd_;
  std::uint64_t blocksSeen_ = 0;
  std::vector<Watch> disks_;
  Lists lists_{2};
};

/// The energy that one disk would take with each size of partition.
///
/// A request misses in all sizes up to some, so smaller ones have missed as lately as larger ones, and sizes come in
/// runs with the same last miss. A request pays once for each run that it ends, and not once for each size.
class Estimate {
 public:
  Estimate(std::size_t sizes, double start) : runs_{{sizes, start}}, steps_(sizes + 1), counted_(sizes) {}

  void missBelow(std::size_t size, double time, const DiskModel& model) {
    for (std::size_t from = 0; from < size;) {
      const Run run = runs_.back();
      if (run.end <= size) runs_.pop_back();
      const double joules = model.idle(std::max(time - run.lastMiss - model.parameters.serviceSeconds, 0.0)).joules +
                            model.serviceJoules();
      steps_[from] += joules;
      steps_[from = std::min(run.end, size)] -= joules;
    }
    if (size != 0) runs_.push_back({size, time});
  }

  /// Since the last call, with the idle periods that have not ended.
  std::vector<double> takeJoules(double time, const DiskModel& model) {
    std::vector<double> joules;
    double ended = 0;
    for (const Run& run : llvm::reverse(runs_)) {
      const double open = model.idle(time - run.lastMiss).joules;
      for (std::size_t size = joules.size(); size < run.end; ++size) {
        ended += steps_[size];
        joules.push_back(ended + open - std::exchange(counted_[size], open));
      }
    }
    std::ranges::fill(steps_, 0);
    return joules;
  }

  LruStack stack;

 private:
  struct Run {
    std::size_t end;
    double lastMiss;
  };
  std::vector<Run> runs_;      ///< The largest sizes first.
  std::vector<double> steps_;  ///< From each size to the next.
  std::vector<double> counted_;
};

/// Gives each disk a partition, of the sizes that would have taken the least energy in the last epoch.
class PbLru final : public Order {
 public:
  explicit PbLru(const Storage& storage)
      : storage_(storage),
        units_(static_cast<std::size_t>(
            std::clamp<std::uint64_t>(storage.capacity, 1, std::max<std::size_t>(kUnits, 2 * storage.disks)))),
        estimates_(storage.disks, {units_ + 1, storage.start()}),
        lists_(storage.disks) {
    setQuotas(std::vector<std::size_t>(storage.disks));
  }

  void hit(const Request& request, std::size_t /*group*/) override {
    observe(request);
    lists_.renew(request.key, request.device);
  }
  void miss(const Request& request) override { observe(request); }
  void admit(const Request& request, std::size_t /*group*/) override { lists_.add(request.key, request.device); }

  // A partition shrinks only as others need its room.
  std::uint32_t evict(const Request& incoming, std::size_t /*group*/) override {
    const auto excess = [&](std::size_t disk) { return static_cast<double>(lists_.size(disk)) - quotas_[disk]; };
    if (lists_.size(incoming.device) != 0 && excess(incoming.device) > -1) return lists_.takeOldest(incoming.device);
    if (excess(donor_) < 1) {
      for (std::size_t disk = 0; disk < quotas_.size(); ++disk) {
        if (lists_.size(disk) != 0 && (lists_.size(donor_) == 0 || excess(disk) > excess(donor_))) donor_ = disk;
      }
    }
    return lists_.takeOldest(donor_);
  }

 private:
  static constexpr std::size_t kUnits = 128, kEpoch = 16000;

  [[nodiscard]] double unit() const { return static_cast<double>(storage_.capacity) / static_cast<double>(units_); }

  void observe(const Request& request) {
    Estimate& estimate = estimates_[request.device];
    const std::uint32_t distance = estimate.stack.use(request.key);
    const double tooSmall = distance == LruStack::kNew ? HUGE_VAL : std::ceil(distance / unit());
    const std::size_t sizes = storage_.reachesDisk(request, true) ? units_ + 1
                              : storage_.reachesDisk(request, false)
                                  ? static_cast<std::size_t>(std::min(tooSmall, static_cast<double>(units_ + 1)))
                                  : 0;
    estimate.missBelow(sizes, request.time, storage_.model);
    if (++seen_ % kEpoch == 0) repartition(request.time);
  }

  /// Each disk has at least one unit, if there are so many.
  void repartition(double time) {
    const std::size_t least = units_ >= estimates_.size() ? 1 : 0;
    std::vector<std::vector<double>> losses;
    for (Estimate& estimate : estimates_) {
      std::vector<double>& loss = losses.emplace_back(estimate.takeJoules(time, storage_.model));
      loss.erase(loss.begin(), loss.begin() + static_cast<std::ptrdiff_t>(least));
    }
    std::vector<std::size_t> shares = divide(losses, units_ - least * estimates_.size());
    for (std::size_t& share : shares) share += least;
    setQuotas(shares);
  }

  /// What is left over is spread evenly.
  void setQuotas(const std::vector<std::size_t>& shares) {
    const double spare =
        static_cast<double>(units_ - std::reduce(shares.begin(), shares.end())) / static_cast<double>(shares.size());
    quotas_.clear();
    for (const std::size_t share : shares) quotas_.push_back((static_cast<double>(share) + spare) * unit());
  }

  const Storage storage_;
  const std::size_t units_;
  std::vector<Estimate> estimates_;
  std::vector<double> quotas_;  ///< In blocks.
  Lists lists_;
  std::size_t seen_ = 0, donor_ = 0;
};

}  // namespace

std::unique_ptr<Order> paLruOrder(const Storage& storage) { return std::make_unique<PaLru>(storage); }
std::unique_ptr<Order> pbLruOrder(const Storage& storage) { return std::make_unique<PbLru>(storage); }

}  // namespace memoize
