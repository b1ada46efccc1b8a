// The elements of one place that are written on every path to some point of a function.
#pragma once

#include "analysis/extents/Extent.h"

namespace memoize {

class Written {
 public:
  /// What holds at a point that is never reached.
  static Written everything();
  [[nodiscard]] bool isEverything() const { return isEverything_; }

  void add(const Span& span);
  /// Adds what all the rounds of a loop write together, where `round` is what each has written by its end.
  void addLoop(const Written& round, const Counter& counter);
  void intersect(const Written& other);
  [[nodiscard]] bool covers(const Span& span, llvm::ArrayRef<Counter> loops) const;

 private:
  std::vector<Span> spans_;
  bool isEverything_ = false;
};

}  // namespace memoize
