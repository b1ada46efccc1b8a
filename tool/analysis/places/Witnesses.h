#pragma once

#include "analysis/program/WholeProgram.h"

namespace memoize {

/// A problem whose notes follow `witness` from the marked function to the effect. `what` labels the last of them.
Problem explain(WholeProgram& program, std::string message, const Witness* witness, llvm::StringRef what);

/// The same as explain(), and offers trust() or assume_pure.
Problem explainEffect(WholeProgram& program, std::string message, const Witness* witness, llvm::StringRef what);

}  // namespace memoize
