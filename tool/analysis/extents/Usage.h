// Reads a function in order, to learn what the effect summary leaves out about one place: how many elements are
// touched, and whether they are written before they are read.
#pragma once

#include "analysis/extents/Symbolic.h"
#include "analysis/program/WholeProgram.h"

namespace memoize {

/// The defaults are what holds when nothing could be shown.
struct Usage {
  std::optional<std::string> count;
  bool isString = false;  ///< Nothing past the first NUL is touched.
  bool mayReadOld = true;
  bool surelyReadsOld = false;
  bool writesAll = false;
};

/// `place` must be reached from a parameter, a capture or `*this`. `all` are the function's places.
Usage usageOf(const Place& place, llvm::ArrayRef<Place> all, const clang::FunctionDecl& function, WholeProgram& program,
              const Naming& naming, const Speller& speller);

}  // namespace memoize
