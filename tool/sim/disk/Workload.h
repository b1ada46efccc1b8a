// The synthetic workloads of Zhu and Zhou's Table 2. docs/disks.md says what had to be chosen besides.
#pragma once

#include "llvm/Support/raw_ostream.h"
#include "sim/disk/Options.h"

namespace memoize {

/// As CSV. The same seed gives the same requests, whatever the arrivals and the share of writes.
void printWorkload(Arrivals arrivals, const WorkloadShape& shape, llvm::raw_ostream& out);

}  // namespace memoize
