#pragma once

#include <functional>

#include "marks/Mark.h"

namespace memoize {

/// A parsed translation unit.
struct AstUnit {
  clang::ASTContext* ast = nullptr;
  Scan scan;
  Declarations declarations;
  Marks marks;
  /// Stands for the compiler, the target and the flags that may change what the unit computes.
  std::function<std::string()> describeBuild;
};

}  // namespace memoize
