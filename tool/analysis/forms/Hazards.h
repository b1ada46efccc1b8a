// What an intercept could break although its answers are right. Whoever marks a function has weighed this; --all has
// not.
#pragma once

#include <optional>

#include "analysis/forms/TailCalls.h"
#include "plan/FormObstacle.h"

namespace memoize {

class Hazards {
 public:
  Hazards(const Declarations& declarations, ReferenceGraph& graph);

  std::optional<FormObstacle> of(const clang::FunctionDecl& function);

 private:
  void findSignalHandlers(const Declarations& declarations);
  void excludeAllBelow(const clang::FunctionDecl& entry, FormObstacle::Kind kind);

  ReferenceGraph& graph_;
  TailCalls tailCalls_;
  /// The functions that may run while the runtime cannot be entered.
  llvm::DenseMap<const clang::FunctionDecl*, FormObstacle> excluded_;
};

}  // namespace memoize
