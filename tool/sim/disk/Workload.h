// The synthetic workloads of Zhu and Zhou's Table 2. docs/disks.md says what had to be chosen besides.
#pragma once

#include <cstdint>

#include "llvm/Support/raw_ostream.h"

namespace memoize {

enum class Arrivals : std::uint8_t { Exponential, Pareto };

struct WorkloadShape {
  std::uint64_t seed = 1;
  unsigned requests = 1'000'000;
  double writeRatio = 0.2;
  double meanGap = 0.1;  ///< In seconds.
};

/// As CSV. The same seed gives the same requests, whatever the arrivals and the share of writes.
void printWorkload(Arrivals arrivals, const WorkloadShape& shape, llvm::raw_ostream& out);

}  // namespace memoize
