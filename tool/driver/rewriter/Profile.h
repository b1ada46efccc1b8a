// Reads a gprof flat profile, or what `perf report --stdio` prints.
#pragma once

#include <string>
#include <vector>

#include "llvm/Support/Error.h"

namespace memoize {

struct ProfileRow {
  std::string symbol;  ///< Demangled, and without the endings that optimisers add.
  double share = 0;    ///< Of the run, with its callees if the profile says.
  double seconds = 0;  ///< The same. 0 if the profile does not say how long the run was.
  double calls = 0;    ///< 0 if it does not say.
};

/// `name` is for messages.
llvm::Expected<std::vector<ProfileRow>> parseProfile(llvm::StringRef name, llvm::StringRef text);

/// A symbol as ProfileRow has it.
std::string tidySymbol(llvm::StringRef symbol);

/// The name in a tidy symbol as verdicts give it: qualified, with no result, template arguments or parameters.
std::string nameInSymbol(llvm::StringRef symbol);

}  // namespace memoize
