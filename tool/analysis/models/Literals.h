// Finds the string literals that an expression may stand for.
#pragma once

#include <optional>
#include <vector>

#include "clang/AST/Expr.h"

namespace memoize {

/// All the texts that `string` can point to, or nothing if they cannot be listed. It follows constants, conditionals,
/// and the parameters of functions whose calls are all in sight.
std::optional<std::vector<llvm::StringRef>> literalsOf(const clang::Expr& string);

}  // namespace memoize
