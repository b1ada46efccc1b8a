// The options of memoize sim that are for disks.
#pragma once

#include <optional>

#include "sim/disk/Policies.h"
#include "sim/disk/Workload.h"
#include "support/CommandLine.h"

namespace memoize {

inline constexpr const char* kDiskPolicies[] = {"pa-lru", "pb-lru", "opg", "infinite", "optimal"};
inline constexpr const char* kWritingNames[] = {"write-through", "write-back", "wbeu", "wtdu"};

struct DiskOptions {
  std::string modelFile;
  Management management = Management::Threshold;
  std::vector<Writing> writings;
  std::optional<double> opgThreshold;  ///< In joules.
  unsigned mostPending = 1024;         ///< Dirty or logged blocks of one disk.
  std::optional<Arrivals> workload;
  WorkloadShape shape;

  void addFlags(std::vector<Flag>& flags);
  /// Fails if a flag was given that has no effect.
  [[nodiscard]] llvm::Error check(bool isOfDisks) const;

 private:
  std::string diskFlag_, workloadFlag_;  ///< One of each that was given.
};

}  // namespace memoize
