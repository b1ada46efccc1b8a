// memoize sim --energy disk.
#pragma once

#include "llvm/Support/ThreadPool.h"
#include "sim/Findings.h"
#include "sim/disk/Options.h"
#include "support/Energy.h"

namespace memoize {

struct DiskJob {
  llvm::ArrayRef<Request> requests;  ///< Numbered.
  llvm::ArrayRef<std::string> devices;
  std::vector<std::string> policies;  ///< Empty for the usual ones.
  llvm::ArrayRef<Capacity> capacities;
  const DiskOptions& options;
  const EnergyModel& energy;
};

/// Adds its results and sections to `findings`.
llvm::Error simulateDisks(DiskJob job, llvm::ThreadPoolInterface& pool, Findings& findings);

}  // namespace memoize
