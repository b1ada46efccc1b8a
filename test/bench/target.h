// Prints a measured value beside its target.

#pragma once

#include <cmath>
#include <cstdio>
#include <string>

enum class Bound { AtMost, AtLeast };

// Prints nothing for a NaN, which is what was not measured.
inline void printTarget(const std::string& what, double value, Bound bound, double target,
                        const std::string& detail = "") {
  if (std::isnan(value)) return;
  const bool met = bound == Bound::AtMost ? value <= target : value >= target;
  std::printf("%-76s %6.2f  %s %5.2f  %-6s  %s\n", what.c_str(), value, bound == Bound::AtMost ? "<=" : ">=", target,
              met ? "met" : "MISSED", detail.c_str());
  std::fflush(stdout);
}
