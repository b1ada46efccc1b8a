#include "sim/disk/System.h"

#include "llvm/ADT/DenseSet.h"
#include "sim/Replay.h"

namespace memoize {
namespace {

class System {
 public:
  System(const Storage& storage, std::unique_ptr<Order> order, std::size_t mostPending)
      : storage_(storage),
        model_(storage.model),
        mostPending_(mostPending),
        cache_(std::move(order), {storage.capacity}),
        disks_(storage.disks, {storage.start()}),
        pending_(storage.disks) {
    report_.disks.assign(storage.disks, {{.modes = std::vector<double>(model_.modes.size())}});
  }

  SystemReport run() {
    double waiting = 0;
    for (const Request& request : storage_.requests) {
      grownTo(diskOf_, request.key) = request.device;
      std::optional<std::uint32_t> victim;
      const bool hits = cache_.serve(request, [&](std::uint32_t block) { victim = block; });
      waiting += request.isWrite ? write(request) : hits ? 0 : read(request);
      if (victim) evict(*victim, request.time);
    }
    for (std::size_t disk = 0; disk < disks_.size(); ++disk) {
      flush(disk, storage_.end());
      disks_[disk].idleUntil(model_, storage_.end(), &report_.disks[disk].energy, &report_.disks[disk].spinUps);
    }
    report_.hits = cache_.hits;
    report_.misses = cache_.misses;
    report_.meanResponse = waiting / static_cast<double>(storage_.requests.size());
    return std::move(report_);
  }

 private:
  /// This and the next two return how long the request waits.
  double access(std::size_t disk, double time) {
    DiskReport& report = report_.disks[disk];
    disks_[disk].serve(model_, time, &report.energy, &report.spinUps);
    ++report.accesses;
    return disks_[disk].freeAt - time;
  }

  double read(const Request& request) {
    const double waited = access(request.device, request.time);
    if (storage_.writing != Writing::Back) flush(request.device, request.time);
    return waited;
  }

  double write(const Request& request) {
    const bool defers = storage_.writing == Writing::Deferred;
    const bool isAwake = request.time - disks_[request.device].freeAt <= awakeFor_;
    if (storage_.writing == Writing::Through || (defers ? isAwake : storage_.capacity == 0))
      return access(request.device, request.time);
    pending_[request.device].insert(static_cast<std::uint32_t>(request.key));
    if (storage_.writing != Writing::Back && pending_[request.device].size() >= mostPending_)
      flush(request.device, request.time);
    if (!defers) return 0;
    // The log is on a disk that is at full speed anyway.
    report_.logJoules +=
        std::max(model_.parameters.activeWatts - model_.parameters.idleWatts, 0.0) * model_.parameters.serviceSeconds;
    return model_.parameters.serviceSeconds;
  }

  /// A block that is in the log may leave the cache.
  void evict(std::uint32_t block, double time) {
    const std::size_t disk = diskOf_[block];
    if (storage_.writing == Writing::Deferred || !pending_[disk].erase(block)) return;
    access(disk, time);
    if (storage_.writing == Writing::Eager) flush(disk, time);
  }

  void flush(std::size_t disk, double time) {
    for (std::size_t left = pending_[disk].size(); left != 0; --left) access(disk, time);
    pending_[disk].clear();
  }

  const Storage& storage_;
  const DiskModel& model_;
  const double awakeFor_ = model_.firstThreshold();
  const std::size_t mostPending_;
  Replay cache_;
  std::vector<Disk> disks_;
  std::vector<llvm::DenseSet<std::uint32_t>> pending_;  ///< The blocks of each disk that are dirty, or in the log.
  std::vector<std::uint16_t> diskOf_;
  SystemReport report_;
};

}  // namespace

DiskReport SystemReport::sum() const {
  DiskReport all;
  for (const DiskReport& disk : disks) {
    all.accesses += disk.accesses;
    all.spinUps += disk.spinUps;
    all.energy.active += disk.energy.active;
    all.energy.transitions += disk.energy.transitions;
    for (const auto& [mode, joules] : llvm::enumerate(disk.energy.modes)) grownTo(all.energy.modes, mode) += joules;
  }
  return all;
}

SystemReport runSystem(const Storage& storage, std::unique_ptr<Order> order, std::size_t mostPending) {
  return System(storage, std::move(order), mostPending).run();
}

}  // namespace memoize
