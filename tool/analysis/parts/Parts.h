// Places -> parts: settles the direction and the extent of each, from clauses and from what can be shown.
#pragma once

#include "analysis/places/Places.h"

namespace memoize {

/// Refuses clauses that name nothing, or that cannot apply to what they name.
llvm::Error checkClauses(const clang::FunctionDecl& function, const Mark& mark, const Naming& naming);

/// Refuses a `counter` clause that names nothing, neither among `counters` nor in the function's sight.
llvm::Error checkCounters(const Subject& subject, llvm::ArrayRef<CounterPart> counters);

/// Completes the part of each place, and adds the records that they need.
llvm::Error completeParts(const Subject& subject, std::vector<Place>& places, std::vector<Record>& records);

llvm::Expected<Result> resultOf(const Subject& subject, std::vector<Record>& records);

}  // namespace memoize
