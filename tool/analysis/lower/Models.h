// The operations that stand for a call of a library function.
#pragma once

#include "analysis/lower/Builder.h"

namespace memoize {

struct ModelArgument {
  Var value;
  clang::QualType type;                     ///< Before any conversion to `void*`.
  const clang::Expr* expression = nullptr;  ///< Null if the call is not at hand.
};

/// A call of a function whose model is Listed or Copy. Returns the addresses in its result.
Var modelListedCall(Builder& builder, const LibraryEntry& entry, llvm::ArrayRef<ModelArgument> arguments);

/// The whole body of `function`. Without an entry, it does all that its signature allows.
void modelBody(Builder& builder, const clang::FunctionDecl& function, const LibraryEntry* entry);

}  // namespace memoize
