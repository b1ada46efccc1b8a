// Obstacle -> English.
#pragma once

#include "plan/Obstacle.h"

namespace memoize {

/// Its message, a note for each step of its chain, and its advice. Only a mistake in a clause has a site.
Problem describe(const Obstacle& obstacle);

/// One word for programs, such as "effect".
const char* kindOf(const Obstacle& obstacle);

/// Such as "the global 'rate'".
std::string describe(const PlaceName& place);

}  // namespace memoize
