// Finds the recursions that an optimising compiler runs in constant stack space, and that may be deep.
#pragma once

#include <map>

#include "analysis/forms/ReferenceGraph.h"

namespace memoize {

class TailCalls {
 public:
  explicit TailCalls(const ReferenceGraph& graph) : graph_(graph) {}

  /// Whether the function lies on a cycle of tail calls. A call to which an integer is added counts as one.
  /// A recursion that divides its argument is shallow, as is one that only makes a negative argument positive. One that
  /// also has other calls to itself needs the stack anyway.
  bool formLoop(const clang::FunctionDecl& function);

 private:
  struct Callees {
    ReferenceGraph::Functions all;
    ReferenceGraph::Functions unreflected;  ///< Called other than as in `if (x < 0) return f(-x);`.
  };

  const Callees& calleesOf(const clang::FunctionDecl& function);

  const ReferenceGraph& graph_;
  std::map<const clang::FunctionDecl*, Callees> callees_;  ///< Filled on demand.
};

}  // namespace memoize
