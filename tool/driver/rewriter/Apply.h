// Writes marks for the functions that a run has shown to pay.
#pragma once

#include "driver/Source.h"
#include "report/Assessment.h"

namespace memoize {

/// The edits. It says on standard error what it marks, and what it cannot.
llvm::Expected<std::vector<EditedFile>> marksFor(llvm::ArrayRef<Assessment> assessments,
                                                 llvm::ArrayRef<Verdict> verdicts, llvm::StringRef directory);

}  // namespace memoize
