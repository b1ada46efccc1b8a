// Verdicts for people and for programs. Files below `directory` are named relative to it.
#pragma once

#include "driver/Source.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/raw_ostream.h"

namespace memoize {

void printVerdicts(llvm::raw_ostream& out, llvm::ArrayRef<Verdict> verdicts, llvm::StringRef directory);
void printVerdictsAsJson(llvm::raw_ostream& out, llvm::ArrayRef<Verdict> verdicts, llvm::StringRef directory);

}  // namespace memoize
