// Questions for the user's compiler, which cost much less than a parse and get its own view of the source.
#pragma once

#include <string>

#include "driver/CompilerCommand.h"

namespace memoize {

/// False only if the preprocessed text certainly has no mark.
bool mayHaveMarks(llvm::StringRef preprocessed);

/// False only if the preprocessed text certainly does not define `function`, a name that may be qualified.
bool mayDefine(llvm::StringRef preprocessed, llvm::StringRef function);

/// The -std= that the compiler uses for `unit` when it is given none. Empty if it does not tell.
std::string defaultStandard(const CompilerCommand& command, const Unit& unit);

/// The -std= that a list of predefined macros shows, or nothing.
std::string standardShownBy(llvm::StringRef macros);

}  // namespace memoize
