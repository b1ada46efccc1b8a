// A summary that refers to no AST, so that it can be saved and used for a call from another translation unit.
#pragma once

#include "analysis/effects/Summary.h"

namespace memoize {

struct PortableSummary {
  /// Has no witnesses, origins or effects, and no Function or VTable node. The id of a Global indexes `globals`, and
  /// that of a Fresh object `allocations`. The types of loads count from 1.
  Summary summary;
  std::vector<std::string> globals;  ///< As the linker names them.
  std::vector<Allocation> allocations;
  std::vector<Effect> effects;
  /// Otherwise an effect stands in for the use of some globals, so it says too little once that effect is trusted.
  bool isExact = true;
};

std::string toBytes(const PortableSummary& summary);
std::optional<PortableSummary> summaryFromBytes(llvm::StringRef bytes);

}  // namespace memoize
