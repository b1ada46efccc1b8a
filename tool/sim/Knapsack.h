// The multiple-choice knapsack of Zhu and Zhou's PB-LRU, by dynamic programming.
#pragma once

#include <vector>

#include "llvm/ADT/ArrayRef.h"

namespace memoize {

/// `losses[i][u]` is what part `i` loses if it gets `u` units; each has at least a loss for none. Returns the units for
/// each that lose least in all, within `units`. Of equal losses it takes the fewest units.
std::vector<std::size_t> divide(llvm::ArrayRef<std::vector<double>> losses, std::size_t units);

}  // namespace memoize
