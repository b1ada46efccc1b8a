// Runs the engine on all the targets of a program, in parallel, with a progress line on a terminal.
#pragma once

#include "driver/rewriter/Program.h"

namespace memoize {

/// `outcomes[i]` belongs to `sources[i]`.
struct Runs {
  std::vector<Source> sources;
  std::vector<Outcome> outcomes;
};

/// Without a database the compiler is not known. Where GCC and Clang take different branches, each target is there
/// twice.
Runs runEngine(Program program, const RewriterOptions& options, const Installation& installation);

}  // namespace memoize
