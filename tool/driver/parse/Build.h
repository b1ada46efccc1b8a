#pragma once

#include <functional>

#include "driver/Source.h"

namespace memoize {

/// For AstUnit::describeBuild. It runs the compiler, once, if it is called.
std::function<std::string()> describerOfBuild(const Source& source);

}  // namespace memoize
