#pragma once

#include "analysis/effects/Heap.h"

namespace memoize {

/// Completes `effects`, whose nodes are those of `heap`, with the part of the heap that a caller can see, and numbers
/// its nodes anew.
Summary exportSummary(Summary effects, const Heap& heap);

}  // namespace memoize
