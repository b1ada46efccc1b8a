#include "driver/parse/Build.h"

#include "driver/process/Process.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {
namespace {

/// The compiler's own macros tell its version, its target, and what an option such as -march=native means here.
std::string describe(std::vector<std::string> command, const std::string& directory) {
  if (command.empty()) return "";
  const std::string options = llvm::join(llvm::drop_begin(command), " ");
  command.insert(command.end(), {"-E", "-dM", "/dev/null"});
  std::optional<std::string> macros = llvm::expectedToOptional(captureOutput(command, directory));
  if (!macros) macros = llvm::expectedToOptional(captureOutput({command.front(), "--version"}, directory));
  const std::string text = macros.value_or(command.front());
  llvm::SmallVector<llvm::StringRef> lines(llvm::split(text, '\n'));
  llvm::sort(lines);
  return options + llvm::join(lines, "\n");
}

}  // namespace

std::function<std::string()> describerOfBuild(const Source& source) {
  return [command = source.arithmetic, directory = source.directory, known = std::optional<std::string>()]() mutable {
    if (!known) known = describe(command, directory);
    return *known;
  };
}

}  // namespace memoize
