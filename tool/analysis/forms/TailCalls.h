// Finds the recursions that an optimising compiler runs in constant stack space, and that may be deep.
#pragma once

#include "analysis/forms/ReferenceGraph.h"

namespace memoize {

class TailCalls {
 public:
  explicit TailCalls(const ReferenceGraph& graph) : graph_(graph) {}

  /// Whether the function lies on a cycle of tail calls. A call to which an integer is added counts as one.
  /// A recursion that divides its argument is shallow, and one that also has other calls to itself needs the stack
  /// anyway.
  bool formLoop(const clang::FunctionDecl& function);

 private:
  const ReferenceGraph::Functions& calleesOf(const clang::FunctionDecl& function);

  const ReferenceGraph& graph_;
  llvm::DenseMap<const clang::FunctionDecl*, ReferenceGraph::Functions> callees_;  ///< Filled on demand.
};

}  // namespace memoize
