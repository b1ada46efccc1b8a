// Definition -> PortableSummary, for callers in other translation units.
#pragma once

#include "analysis/program/Linker.h"

namespace memoize {

/// The bytes of the summary of a function that the linker's home unit defines. Empty if callers need the definition.
std::optional<std::string> summarise(Linker& linker, const Symbol& function);

}  // namespace memoize
