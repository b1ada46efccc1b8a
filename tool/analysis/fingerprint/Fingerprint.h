// Plan -> fingerprints, for results that outlive the process.
#pragma once

#include "analysis/places/Places.h"

namespace memoize {

/// Refuses a function whose key or value would hold an address.
llvm::Error checkForAddresses(const Subject& subject, llvm::ArrayRef<Place> places, const Result& result);

/// `instances` are the marked function, or its instantiations. `plan` is complete but for its fingerprints.
llvm::Expected<std::vector<Fingerprint>> fingerprintsOf(const Plan& plan, const Mark& mark,
                                                        llvm::ArrayRef<const clang::FunctionDecl*> instances,
                                                        WholeProgram& program, Constants& constants);

}  // namespace memoize
