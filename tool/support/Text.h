// Text files as editors and spreadsheets save them.
#pragma once

#include <string>

#include "llvm/Support/Error.h"

namespace memoize {

inline constexpr std::size_t kLargestText = 256 << 20;

/// The text as UTF-8 without a byte-order mark, if it has one for UTF-8 or UTF-16. Anything else stays as it is.
llvm::Expected<std::string> decodeText(llvm::StringRef name, std::string bytes);

/// Reads and decodes a file, or with "-" standard input. It refuses one of more than 256 MB.
llvm::Expected<std::string> readText(llvm::StringRef path);

}  // namespace memoize
