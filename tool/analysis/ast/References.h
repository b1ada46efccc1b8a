// Finds every place where code names a variable of static or thread storage duration, and says how it stands there.
#pragma once

#include <vector>

#include "clang/AST/Decl.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringSet.h"

namespace memoize {

/// Operands that are not evaluated, as of `sizeof`, are no references.
struct VariableReference {
  enum Form : std::uint8_t {
    NumberRead,   ///< `table[i].weight + 1`: the value of a number within the variable, and nothing else.
    PointerRead,  ///< `name[0]`, where the variable is itself the pointer.
    Other,        ///< `f(table)`, `&table[i]`, `table[i] = 0`
  };
  Form form = Other;
  /// The function whose body holds it, or the global whose initialiser does. Null anywhere else, as in a default
  /// argument, a template argument or most OpenMP clauses.
  const clang::ValueDecl* owner = nullptr;

  bool operator==(const VariableReference&) const = default;
};

struct References {
  llvm::DenseMap<const clang::VarDecl*, std::vector<VariableReference>> byVariable;  ///< By canonical declaration.
  /// The words in aliases and in assembly, which can name a variable without the compiler's knowledge.
  llvm::StringSet<> symbols;
};

/// `scope` is a function or a translation unit.
References findReferences(const clang::Decl& scope);

/// Whether `value` names a parameter, a local variable or `this` of the function around it, other than as a constant.
bool dependsOnCall(const clang::Expr* value);

}  // namespace memoize
