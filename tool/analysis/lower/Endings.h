// Recognises code after which a call has no result.
#pragma once

#include "analysis/ast/Types.h"

namespace memoize {

/// Says of a call or a throw whether it is the end, or nothing if that depends on the callee's body.
using IsEnd = llvm::function_ref<std::optional<bool>(const clang::Expr&)>;

/// Whether every run of the statement comes to such an end.
bool alwaysEnds(const clang::Stmt* statement, IsEnd isEnd);

/// Drops the last steps for as long as control can only run through them.
llvm::ArrayRef<const clang::Stmt*> stepsThatMayEscape(llvm::ArrayRef<const clang::Stmt*> steps);

/// Whether a jump from outside can land in the statement.
bool hasEntry(const clang::Stmt* statement);

template <class... Kinds>
bool contains(const clang::Stmt* statement) {
  bool found = false;
  walk(statement, [&](const clang::Stmt& part) {
    found |= llvm::isa<Kinds...>(part);
    return !found;
  });
  return found;
}

}  // namespace memoize
