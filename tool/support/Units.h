// Quantities as people read them, in about three digits, and as they write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "support/CommandLine.h"

namespace memoize {

std::string showBytes(double bytes);      ///< "1.50 MB", in powers of 1,024
std::string showSeconds(double seconds);  ///< "12.3 ms"
std::string showCount(double count);      ///< "999", "12.3k"
std::string showJoules(double joules);
std::string showGrams(double grams);
std::string showPercent(double fraction);  ///< "99.09%"

/// For an option such as `--limit 2G`. `parse` is the runtime's parseSize, which this library does not link.
Take setSize(llvm::StringLiteral option, std::optional<std::uint64_t>& bytes,
             std::optional<std::size_t> (*parse)(std::string_view));

}  // namespace memoize
