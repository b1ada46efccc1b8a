// A summary that refers to no AST, so that it can be saved and used for a call from another translation unit.
#pragma once

#include "analysis/effects/Summary.h"

namespace memoize {

struct PortableSummary {
  /// Has no witnesses, origins or fault, and no Function or VTable node. The id of a Global indexes `globals`, and that
  /// of a Fresh object `allocations`. The types of loads count from 1.
  Summary summary;
  std::vector<std::string> globals;  ///< As the linker names them.
  std::vector<Allocation> allocations;
  std::string fault;
  /// Otherwise a fault stands in for the use of some globals, so it says too little once that fault is vouched for.
  bool isExact = true;
};

std::string toBytes(const PortableSummary& summary);
std::optional<PortableSummary> summaryFromBytes(llvm::StringRef bytes);

}  // namespace memoize
