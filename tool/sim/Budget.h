// Divides memory among the functions of a trace, for the least time spent on computing and on hits.
#pragma once

#include "sim/Curve.h"

namespace memoize {

struct Share {
  std::size_t table = 0;
  std::uint64_t capacity = 0, bytes = 0, hits = 0;
  double seconds = 0;       ///< Of computing, with that capacity under LRU.
  double equalSeconds = 0;  ///< The same, with an equal part of the budget.
};

class BudgetAdvisor {
 public:
  /// A size of 0 counts as 1.
  void add(llvm::ArrayRef<Request> requests);

  /// For each table that has requests. It refuses more than 4,096 of them.
  [[nodiscard]] llvm::Expected<std::vector<Share>> advise(std::uint64_t budget) const;

 private:
  struct Table {
    LruStack stack;
    Distances hits;
    std::vector<double> costs;  ///< By distance.
    double bytes = 0;           ///< Of its distinct results.

    [[nodiscard]] double secondsComputing(std::size_t capacity) const;
  };
  std::vector<Table> tables_;
};

}  // namespace memoize
