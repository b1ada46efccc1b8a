// The report as one self-contained page.
#pragma once

#include "report/Assessment.h"
#include "support/Energy.h"

namespace memoize {

/// `files` are those that the figures come from, and at least one.
std::string reportPage(llvm::ArrayRef<Assessment> all, llvm::ArrayRef<std::string> files, const EnergyModel& energy);

}  // namespace memoize
