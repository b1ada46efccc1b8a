#include "support/Units.h"

#include <cmath>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/FormatVariadic.h"

namespace memoize {
namespace {

/// `units` start with that of `value`, and each is `step` times the one before.
std::string scaled(double value, double step, llvm::ArrayRef<const char*> units, bool startsWhole = false) {
  std::size_t unit = 0;
  for (; unit + 1 < units.size() && std::abs(value) >= 999.5; ++unit) value /= step;
  const double size = std::abs(value);
  const char* format = size >= 1e6                                                ? "{0:e1}{1}"
                       : size >= 99.95 || size == 0 || (startsWhole && unit == 0) ? "{0:f0}{1}"
                       : size >= 9.995                                            ? "{0:f1}{1}"
                                                                                  : "{0:f2}{1}";
  return llvm::formatv(format, value, units[unit]);
}

}  // namespace

std::string showBytes(double bytes) { return scaled(bytes, 1024, {" B", " KB", " MB", " GB", " TB"}, true); }

std::string showSeconds(double seconds) {
  constexpr double kHour = 3600;
  if (std::abs(seconds) >= 3 * kHour) return scaled(seconds / kHour, 1, {" h"});
  if (std::abs(seconds) >= 1 || seconds == 0) return scaled(seconds, 1, {" s"});
  return scaled(seconds * 1e9, 1000, {" ns", " us", " ms", " s"});
}

std::string showCount(double count) { return scaled(count, 1000, {"", "k", "M", "G", "T", "P"}, true); }

std::string showJoules(double joules) {
  return joules == 0 ? "0 J" : scaled(joules * 1e6, 1000, {" uJ", " mJ", " J", " kJ", " MJ", " GJ"});
}

std::string showGrams(double grams) {
  return grams == 0 ? "0 g" : scaled(grams * 1e6, 1000, {" ug", " mg", " g", " kg", " t"});
}

std::string showPercent(double fraction) { return llvm::formatv("{0:f2}%", 100 * fraction); }

Take setSize(llvm::StringLiteral option, std::optional<std::uint64_t>& bytes,
             std::optional<std::size_t> (*parse)(std::string_view)) {
  return [option, &bytes, parse](llvm::StringRef value) -> llvm::Error {
    bytes = parse(value);
    if (bytes) return llvm::Error::success();
    return llvm::createStringError(option + " needs a size such as 500M or 2G, not '" + value + "'");
  };
}

}  // namespace memoize
