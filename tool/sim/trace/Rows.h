// Splits CSV into rows of fields, as RFC 4180 has it, with any line ending.
#pragma once

#include <string>
#include <vector>

#include "llvm/ADT/StringRef.h"

namespace memoize {

struct Row {
  std::vector<std::string> fields;  ///< Without their quotes, and without the blanks around them.
  std::size_t lines = 0;
  bool hasOpenQuote = false;

  [[nodiscard]] bool isBlank() const;
};

/// Returns how many bytes the first row of `text` takes, or 0 if there may be more of it and `isAll` is false.
std::size_t splitRow(llvm::StringRef text, char separator, bool isAll, Row& row);

}  // namespace memoize
