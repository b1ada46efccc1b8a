// The bound in a parameter such as `double r[3][3]`, which C itself ignores.
#pragma once

#include "analysis/ast/Naming.h"

namespace memoize {

/// The number of elements as an expression, which is -1 in a call whose other arguments take a loop past the bound.
/// Empty if there is no bound, or if the function is seen to leave it.
std::optional<std::string> declaredBound(const clang::FunctionDecl& function, const clang::ParmVarDecl& parameter,
                                         const Naming& naming);

}  // namespace memoize
