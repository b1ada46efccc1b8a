// TypeObstacle -> English.
#pragma once

#include "plan/TypeObstacle.h"

namespace memoize {

/// Such as "'Node::next' is a pointer".
std::string describe(const TypeObstacle& obstacle);

}  // namespace memoize
