#include "report/Cells.h"

#include <map>

#include "llvm/Support/Path.h"
#include "support/Units.h"

namespace memoize {

std::string showBreakEven(const Assessment& one) {
  return one.measured.hits + one.measured.misses == 0 ? "-" : one.breakEven == 1 ? "never" : showPercent(one.breakEven);
}

std::string showTally(std::uint64_t count) { return showCount(static_cast<double>(count)); }

std::string showSampled(double nanoseconds) { return nanoseconds == 0 ? "-" : showSeconds(nanoseconds / 1e9); }

std::vector<std::string> labelsOf(llvm::ArrayRef<Assessment> all) {
  const auto placed = [](const Measured& m) {
    return m.name + " (" + llvm::sys::path::filename(m.file).str() + ":" + std::to_string(m.line) + ")";
  };
  std::map<std::string, int> uses;
  for (const Assessment& one : all) {
    ++uses[one.measured.name];
    ++uses[placed(one.measured)];
  }
  std::vector<std::string> labels;
  for (const Assessment& one : all) {
    const Measured& m = one.measured;
    // An instantiation's signature ends with its arguments.
    const std::size_t arguments = m.signature.rfind(" [");
    labels.push_back(uses[m.name] == 1                ? m.name
                     : uses[placed(m)] == 1           ? placed(m)
                     : arguments == std::string::npos ? m.name + ": " + m.signature
                                                      : m.name + m.signature.substr(arguments));
  }
  return labels;
}

}  // namespace memoize
