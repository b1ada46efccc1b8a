// Finds every statement that changes a variable, so that each can tell its state that the version is out of date.

#pragma once

#include "analysis/constants/Constants.h"
#include "plan/Additions.h"

namespace memoize {

/// Empty unless all that changes the variable, or the memory that it owns, is in the main file of its unit, and a mark
/// can follow each write before anything reads the variable for a key.
std::optional<std::vector<Addition>> marksForWrites(const clang::VarDecl& variable, Constants& constants);

}  // namespace memoize
