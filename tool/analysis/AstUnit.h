#pragma once

#include "marks/Mark.h"

namespace memoize {

/// A parsed translation unit.
struct AstUnit {
  clang::ASTContext* ast = nullptr;
  Scan scan;
  Declarations declarations;
  Marks marks;
};

}  // namespace memoize
