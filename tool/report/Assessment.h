// Statistics -> what each function saved, and what to do with it. docs/profiling.md has the rules.
#pragma once

#include "report/Statistics.h"

namespace memoize {

struct Assessment {
  enum Advice : std::uint8_t { Keep, Remove, MoreMemory, Persist, TimeIt };

  Measured measured;
  double alpha = 0;
  double breakEven = 1;  ///< 1 if no hit rate would do.
  double savedSeconds = 0;
  bool isLowerBound = false;
  Advice advice = Remove;
  std::string reason;
  bool paysMeasurably = false;

  [[nodiscard]] const char* verdict() const;
  /// Such as "1.20 s" or ">= 1.20 s".
  [[nodiscard]] std::string showSaved() const;
};

/// By saving, the largest first.
std::vector<Assessment> assess(std::vector<Measured> functions);

/// Of all together. A hit stands for calls that were never made, so no two functions claim the same time.
Assessment totalOf(llvm::ArrayRef<Assessment> all);

}  // namespace memoize
