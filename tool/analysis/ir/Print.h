// Body -> text, for those who work on the analysis.
#pragma once

#include "analysis/ir/Body.h"
#include "llvm/Support/raw_ostream.h"

namespace memoize {

/// The name of a Global, a Function or a VTable.
using NameOf = llvm::function_ref<std::string(Object)>;

std::string toString(Object object, NameOf nameOf);
std::string toString(Offset offset);
const char* toString(AccessKind kind);

void print(llvm::raw_ostream& out, const Body& body, NameOf nameOf);

}  // namespace memoize
