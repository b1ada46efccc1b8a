// Verdicts -> a ranking of what is worth trying. docs/profiling.md has the rules.
#pragma once

#include <optional>

#include "driver/Source.h"
#include "driver/rewriter/Profile.h"

namespace memoize {

struct Suggestion {
  Verdict verdict;
  std::optional<ProfileRow> row = {};
  /// With a profile: of the whole run if every call but one hit, in seconds or else as a share. Without: of one hit.
  double saving = 0;
  bool mayPay = false;
};

/// The safe functions, most promising first, and then the near misses.
std::vector<Suggestion> suggest(llvm::ArrayRef<Verdict> verdicts, llvm::ArrayRef<ProfileRow> profile);

void printSuggestions(llvm::ArrayRef<Suggestion> suggestions, bool hasProfile, llvm::StringRef directory);
void printSuggestionsAsJson(llvm::ArrayRef<Suggestion> suggestions, llvm::StringRef directory);

}  // namespace memoize
