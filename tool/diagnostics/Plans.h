// Plan -> English.
#pragma once

#include "plan/Plan.h"

namespace memoize {

/// Indented lines for the key, the outputs, the result, and the calls that bypass the table.
std::string describe(const Plan& plan);

}  // namespace memoize
