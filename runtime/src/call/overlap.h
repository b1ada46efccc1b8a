// Finds out whether an output of a call shares memory with another of its parts.
//
// If it does, the original may read what it has written, and the result depends on addresses, which no key holds.

#pragma once

#include "support/buffer.h"

namespace memoize::runtime {

class Overlap {
 public:
  void add(unsigned part, bool is_output, const void* data, size_t bytes) {
    if (!data || bytes == 0) return;
    const auto begin = reinterpret_cast<uintptr_t>(data);
    List<Range>& ranges = is_output ? outputs_ : inputs_;
    if (!ranges.empty() && ranges.back().part == part && ranges.back().end == begin)
      ranges.back().end += bytes;
    else
      ranges.push({begin, begin + bytes, part});
  }

  // True as well if there was no memory to tell. Takes O(n log n) time in the number of ranges, and reorders them.
  bool found() { return outputs_.failed() || (!outputs_.empty() && (inputs_.failed() || search())); }

  void clear() {
    inputs_.clear();
    outputs_.clear();
  }

 private:
  struct Range {
    uintptr_t begin, end;
    unsigned part;
  };

  bool search();

  List<Range> inputs_;
  List<Range> outputs_;
};

}  // namespace memoize::runtime
