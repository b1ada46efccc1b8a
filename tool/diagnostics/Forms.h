// FormObstacle -> English.
#pragma once

#include "plan/FormObstacle.h"

namespace memoize {

/// Such as "it takes a variable number of arguments".
std::string describe(const FormObstacle& obstacle);

/// Such as "pass an array, or use a parameter pack". Empty if there is none.
std::string adviceFor(const FormObstacle& obstacle);

}  // namespace memoize
