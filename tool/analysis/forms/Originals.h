// Chooses between a sibling function and a closure for a function's body, and describes the one chosen.
#pragma once

#include <variant>

#include "marks/Mark.h"
#include "plan/FormObstacle.h"
#include "plan/Outline.h"

namespace memoize {

/// All but its name. `instances` are the definitions that get code.
std::variant<Original, FormObstacle> describeOriginal(const Mark& mark,
                                                      llvm::ArrayRef<const clang::FunctionDecl*> instances);

/// The type of a variable for the result, in the body of a C function. Empty if a parameter hides its name.
TypeName resultVariableOf(const clang::FunctionDecl& function);

}  // namespace memoize
