// Parses the formats of printf and scanf, as glibc reads them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "llvm/ADT/StringRef.h"

namespace memoize {

/// What one conversion of a format does with its argument.
struct Conversion {
  enum Kind : std::uint8_t {
    Number,      ///< `%d`, `%c` or `*` to print, and `%f` or `%c` to scan.
    String,      ///< `%s`: all characters up to the terminator.
    Characters,  ///< `%.5s` or `%ls` to print, and `%3c` or `%ls` to scan: as many as it turns out to need.
    Pointer,     ///< `%p`
    Count,       ///< `%n`
    Errno,       ///< `%m` to print, which has no argument.
  };
  Kind kind = Number;
  unsigned argument = 0;   ///< 0 is the first after the format.
  bool allocates = false;  ///< `%ms`

  bool operator==(const Conversion&) const = default;
};

/// The conversions in order, without those that do nothing, such as `%%` and `%*d` to scan. Empty if the format is
/// malformed or has a conversion that glibc lacks, for which the program may have registered a handler.
std::optional<std::vector<Conversion>> parsePrintFormat(llvm::StringRef format);
std::optional<std::vector<Conversion>> parseScanFormat(llvm::StringRef format);

}  // namespace memoize
