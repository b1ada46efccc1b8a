// Which of the user's functions name which, within one unit. A template and its instantiations are one function.
#pragma once

#include <vector>

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SetVector.h"
#include "marks/Declarations.h"

namespace memoize {

class ReferenceGraph {
 public:
  using Functions = llvm::SetVector<const clang::FunctionDecl*>;
  /// Gives the functions that follow one.
  using Edges = llvm::function_ref<const Functions&(const clang::FunctionDecl&)>;

  explicit ReferenceGraph(const Declarations& declarations);

  /// What stands for `function`, its other declarations and its instantiations.
  static const clang::FunctionDecl* nodeOf(const clang::FunctionDecl& function);

  /// All that one or more edges lead to from `start`.
  static Functions reachable(const clang::FunctionDecl& start, Edges edges);

  /// Those that `statement` calls or takes the address of.
  static Functions namedIn(const clang::Stmt* statement);

  /// The definitions that get code: the function itself, or its instantiations.
  [[nodiscard]] llvm::ArrayRef<const clang::FunctionDecl*> instancesOf(const clang::FunctionDecl& function) const;

  /// All that may run during a call. It holds `function` only if that is recursive.
  Functions below(const clang::FunctionDecl& function);
  bool isRecursive(const clang::FunctionDecl& function) { return below(function).contains(nodeOf(function)); }

 private:
  llvm::DenseMap<const clang::FunctionDecl*, std::vector<const clang::FunctionDecl*>> instances_;
  llvm::DenseMap<const clang::FunctionDecl*, Functions> callees_;  ///< Filled on demand.
};

}  // namespace memoize
