// Reads the files that MEMOIZE_STATS writes, and merges those of many processes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

/// One table, over all processes. docs/settings.md describes the fields. Times are in nanoseconds.
struct Measured {
  std::string name, signature, file;
  std::uint64_t line = 0;
  std::uint64_t calls = 0, hits = 0, misses = 0, bypassed = 0, entries = 0, bytes = 0, evictions = 0, restored = 0;
  double tHit = 0, tMiss = 0, tStore = 0, tCompute = 0;
  bool off = false;  ///< In every process.
  std::uint64_t unstored = 0;
  std::string effect;  ///< What keeps its results from being stored.

  /// A file without these gets them from the counts and the mean times.
  double own = 0, avoided = 0, inHits = 0, inMisses = 0, inBypasses = 0;
  enum Recursion : std::uint8_t { None, Chain, Tree } recursion = None;
  bool hitsInside = false;
  bool lasting = false;
  std::string keys;  ///< Empty unless every process gave a sketch.

  std::uint64_t processes = 1;
  std::uint64_t mostBytes = 0;  ///< Of one process.
  double keysApart = 0;         ///< The sum of each process's distinct keys.
};

struct Statistics {
  std::vector<Measured> functions;
  std::vector<std::string> warnings;
};

llvm::Expected<Statistics> readStatistics(llvm::ArrayRef<std::string> paths);

/// From Measured::keys.
double distinctKeys(llvm::StringRef sketch);

inline constexpr const char* kRecursionNames[] = {"none", "chain", "tree"};

}  // namespace memoize
