// Effect -> English.
#pragma once

#include "plan/Effect.h"

namespace memoize {

/// Such as "it calls 'puts', which does input or output".
std::string describe(const Effect& effect);

}  // namespace memoize
