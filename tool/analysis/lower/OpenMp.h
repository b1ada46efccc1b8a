#pragma once

#include "clang/AST/Stmt.h"

namespace memoize {

/// If the statement is an OpenMP directive, visits the code that its clauses run, which is none of its children.
void forEachClauseCode(const clang::Stmt& statement, llvm::function_ref<void(const clang::Stmt*)> visit);

/// The clauses of such a directive as text. Empty for any other statement.
std::optional<std::string> clausesOf(const clang::Stmt& statement, const clang::PrintingPolicy& policy);

}  // namespace memoize
