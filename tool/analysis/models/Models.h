// The operations that stand for a call of a library function.
#pragma once

#include "analysis/models/Builder.h"

namespace memoize {

struct ModelArgument {
  Var value;
  clang::QualType type;                     ///< Before any conversion to `void*`.
  const clang::Expr* expression = nullptr;  ///< Null if the call is not at hand.
};

/// Reads a C string up to its terminator.
void readString(Builder& builder, Var string);

/// What printf, or scanf if it `scans`, does with its format and the `values` that follow, which may be one va_list.
void modelFormat(Builder& builder, bool scans, const ModelArgument& format, llvm::ArrayRef<ModelArgument> values);

/// A call of a function whose model is Listed or Copy. Returns its result.
Var modelListedCall(Builder& builder, const LibraryEntry& entry, llvm::ArrayRef<ModelArgument> arguments);

/// The whole body of `function`. Without an entry, that is an effect and all that its signature allows.
void modelBody(Builder& builder, const clang::FunctionDecl& function, const LibraryEntry* entry);

}  // namespace memoize
