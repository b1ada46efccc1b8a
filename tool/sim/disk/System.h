// A cache, a write policy and the disks behind them.
#pragma once

#include "sim/disk/Policies.h"

namespace memoize {

struct DiskReport {
  DiskEnergy energy;
  std::uint64_t accesses = 0, spinUps = 0;
};

struct SystemReport {
  std::uint64_t hits = 0, misses = 0;
  std::vector<DiskReport> disks;
  double logJoules = 0;
  double meanResponse = 0;  ///< In seconds, over all requests.

  [[nodiscard]] DiskReport sum() const;
  [[nodiscard]] double joules() const { return sum().energy.total() + logJoules; }
};

/// A disk is woken when `mostPending` of its blocks wait under Writing::Eager or Writing::Deferred.
SystemReport runSystem(const Storage& storage, std::unique_ptr<Order> order, std::size_t mostPending);

}  // namespace memoize
