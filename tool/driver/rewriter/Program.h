// Which translation units a run of memoize-rewrite knows, and which of them it rewrites.
#pragma once

#include <cstddef>
#include <vector>

#include "driver/Installation.h"
#include "driver/Options.h"
#include "driver/Source.h"
#include "llvm/Support/Error.h"

namespace memoize {

struct Program {
  std::vector<Source> sources;  ///< The targets come first. The others are only searched for callees.
  std::size_t targetCount = 0;

  [[nodiscard]] llvm::ArrayRef<Source> targets() const { return llvm::ArrayRef(sources).take_front(targetCount); }
};

/// Every target of the result is a readable file in an encoding that Clang takes.
llvm::Expected<Program> loadProgram(const RewriterOptions& options, const Installation& installation,
                                    llvm::StringRef workingDirectory);

}  // namespace memoize
