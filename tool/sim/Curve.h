// The exact hits of LRU at every capacity, in one pass over a trace.
#pragma once

#include "sim/LruStack.h"
#include "sim/trace/Trace.h"

namespace memoize {

/// Fails past what a stack can hold.
llvm::Error checkDistinctKeys(std::size_t count);

/// Of one table.
struct Distances {
  std::vector<std::uint64_t> counts;  ///< By distance. That of 0 is of first uses.

  void count(std::uint32_t distance) { ++grownTo(counts, distance); }
  void add(const Distances& other);
};

/// Follows the tables of a trace, on one thread.
class Curves {
 public:
  void add(llvm::ArrayRef<Request> requests);

  std::vector<LruStack> stacks;
  std::vector<Distances> distances;
};

/// By table. `stretchBytes` is how much of a stream each thread takes at a time; the result depends on neither number.
llvm::Expected<std::vector<Distances>> distancesOf(Trace& trace, unsigned threads, std::size_t stretchBytes = 16 << 20);

}  // namespace memoize
