// Summary -> text, for those who work on the analysis.
#pragma once

#include "analysis/effects/Summary.h"
#include "analysis/ir/Print.h"

namespace memoize {

void print(llvm::raw_ostream& out, const Summary& summary, NameOf nameOf);

}  // namespace memoize
