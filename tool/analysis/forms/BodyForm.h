// What in a body depends on the function that it stands in, and so matters when it moves to the original.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "clang/AST/Expr.h"

namespace memoize {

/// The uses that a body makes of the name of its function.
struct OwnNames {
  std::map<std::string, std::string> values;  ///< Of `__func__` and its like, in the body itself.
  bool reachesResult = false;                 ///< One of those is outside a failing assertion.
  bool inNestedFunction = false;
  bool cannotBeKept = false;
};
OwnNames ownNamesIn(const clang::Stmt& body);

/// Whether the body names its function, or an overload of it.
bool namesItself(const clang::FunctionDecl& function);

bool hasLambdas(const clang::Stmt& body);

/// Whether other units may hold their own copy, which the linker will merge with this one.
bool isShared(const clang::FunctionDecl& function);

/// Also those of its lambdas.
std::vector<const clang::VarDecl*> staticLocalsOf(const clang::FunctionDecl& function);

/// A parameter of class type that `return` or `throw` treats as an rvalue.
struct ImplicitMove {
  const clang::DeclRefExpr* use;
  bool isPortable;  ///< Before C++20, compilers differ on `throw`, on slicing and on rvalue references.
};
std::vector<ImplicitMove> implicitMovesIn(const clang::FunctionDecl& instance);

/// A parameter that is evaluated in a constant expression, as in `constexpr auto n = array.size();`, or null.
/// `const auto n` may be meant as one too, and counts if `countsConst`.
const clang::ParmVarDecl* parameterUsedAsConstant(const clang::FunctionDecl& instance, bool countsConst);

/// A parameter, passed by value, whose name alone initialises a `decltype(auto)` variable or result, or null.
const clang::ParmVarDecl* parameterDeducedFrom(const clang::FunctionDecl& instance);

}  // namespace memoize
