// Joins what the translation units want into one text for each file and one verdict for each function.
#pragma once

#include <string>
#include <vector>

#include "driver/Source.h"
#include "llvm/ADT/ArrayRef.h"

namespace memoize {

/// A file that two units need in different forms.
struct Conflict {
  std::string file;
  std::string firstUnit;
  std::string secondUnit;
  bool requested = false;  ///< The file has a marked or named function, so it cannot just be left as it is.
};

struct Merged {
  std::vector<EditedFile> files;  ///< By path. None is in conflict.
  std::vector<Verdict> verdicts;  ///< By file and line. Each file is a real path.
  std::vector<Conflict> conflicts;
};

/// `outcomes[i]` belongs to `sources[i]`.
Merged merge(llvm::ArrayRef<Source> sources, llvm::ArrayRef<Outcome> outcomes);

}  // namespace memoize
