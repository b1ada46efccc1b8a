// What is known at one point of a function, on every path that leads there.
#pragma once

#include "analysis/extents/Footprint.h"
#include "analysis/extents/Value.h"

namespace memoize {

struct State {
  struct Cell {
    std::int64_t size;
    NumberType type;
    Value value;
  };
  /// By offset. The bytes that have no cell are unknown.
  using Cells = std::map<std::int64_t, Cell>;

  bool isReached = false;
  /// A call gets here exactly if all of them hold. An opaque one stands for whatever cannot be said.
  Guards guards;
  std::map<ObjectId, Cells> locals;  ///< Those that have been declared.
  std::vector<Written> written;
  std::vector<ObjectId> absent;  ///< Their pointers are null.

  void addWritten(Written more);
};

/// Whether `span` lies within one of `spans`, in every round of the loops and whatever the signs of the symbols.
bool covers(llvm::ArrayRef<Span> spans, const Span& span, llvm::ArrayRef<Counter> loops = {});

std::vector<Span> spansOf(llvm::ArrayRef<Written> written, ObjectId object);

}  // namespace memoize
