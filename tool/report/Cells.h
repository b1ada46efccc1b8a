// The text of the cells that the terminal and the page have in common.
#pragma once

#include "report/Assessment.h"

namespace memoize {

/// The name, and what tells the function from others of that name.
std::vector<std::string> labelsOf(llvm::ArrayRef<Assessment> all);
std::string showBreakEven(const Assessment& one);
std::string showTally(std::uint64_t count);
/// A dash for 0, which means that there was no sample.
std::string showSampled(double nanoseconds);

}  // namespace memoize
