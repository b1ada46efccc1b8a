// Runs the simulations that the options ask for, in one pass over the trace.
#pragma once

#include "sim/Options.h"

namespace memoize {

llvm::Expected<int> runSim(const SimOptions& options);

}  // namespace memoize
