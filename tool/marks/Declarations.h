// What the user's files declare, gathered in one walk.
#pragma once

#include <string>
#include <vector>

#include "clang/AST/Decl.h"
#include "llvm/ADT/DenseMap.h"

namespace memoize {

struct Declarations {
  /// As they stand in the source, without instantiations. Lambdas appear as their call operators.
  std::vector<const clang::NamedDecl*> written;
  /// Every function with a body, templates and their instantiations both, in source order.
  std::vector<const clang::FunctionDecl*> definitions;
  /// Every variable of static or thread storage duration, but not the patterns of templates.
  std::vector<const clang::VarDecl*> globals;
  /// The variable that each lambda, known by its call operator, initialises.
  llvm::DenseMap<const clang::FunctionDecl*, const clang::VarDecl*> lambdaVariables;

  /// The name that statistics and messages use: qualified, with no template or function arguments.
  [[nodiscard]] std::string nameOf(const clang::NamedDecl& declaration) const;
};

Declarations findDeclarations(clang::ASTContext& unit);

/// The same name, for all but lambdas.
std::string qualifiedName(const clang::NamedDecl& declaration);

/// The call operator of the lambda that initialises `variable`, or null.
const clang::FunctionDecl* lambdaOf(const clang::VarDecl& variable);

/// The definition as written that `function` is or was instantiated from.
const clang::FunctionDecl& patternOf(const clang::FunctionDecl& function);

}  // namespace memoize
