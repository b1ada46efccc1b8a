// Definition -> PortableSummary, for callers in other translation units.
#pragma once

#include "analysis/program/Linker.h"
#include "plan/Effect.h"

namespace memoize {

/// The bytes of the summary of a function that the linker's home unit defines. Empty if callers need the definition.
std::optional<std::string> summarise(Linker& linker, const Symbol& function);

/// The bytes of a summary that stands in for that of a function with this effect, and says nothing else. Whoever needs
/// more, to trust the function or to explain a refusal, uses its definition.
std::string summaryOfEffect(const Effect& effect);

}  // namespace memoize
