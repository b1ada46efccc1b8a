// Version 1 of the file that MEMOIZE_TRACE writes, which docs/format.md describes. Numbers are little-endian.

#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace memoize::runtime {

struct TraceHeader {
  char magic[8] = {'\x89', 'M', 'E', 'M', 'T', 'R', 'A', 'C'};
  uint32_t version = 1;
  uint32_t unused = 0;
};

struct TraceBlock {
  enum Kind : uint32_t {
    Function = 1,  // a TracedFunction, and its name, signature and file, each with a zero after it
    Lookups = 2,   // a time in nanoseconds, and the TracedLookups of one thread
    End = 3,
  };
  static constexpr uint32_t kLargest = 1 << 20;

  uint32_t kind;
  uint32_t size;      // of what follows
  uint64_t checksum;  // of that, with the kind as the seed
};

struct TracedFunction {
  uint32_t number, line;
};

// A hit, or a miss when its original has returned, which is the order in which a table sees them.
struct TracedLookup {
  static constexpr size_t kMostFunctions = 1 << 16;
  static constexpr size_t kMostInABlock = 4096;

  uint64_t hash;
  uint16_t function;
  uint16_t size;   // of the key and the value in bytes, squeezed
  uint16_t cost;   // in nanoseconds, squeezed
  uint16_t delay;  // since the lookup before, likewise
};

// Exact below 2,048, and otherwise less by under 0.1%.
constexpr uint16_t squeeze(uint64_t value) {
  const int shift = std::max(static_cast<int>(std::bit_width(value)), 11) - 11;
  return static_cast<uint16_t>((uint64_t(shift) << 10) + (value >> shift));
}

constexpr uint64_t unsqueeze(uint16_t code) {
  const int shift = std::max(code >> 10, 1) - 1;
  return static_cast<uint64_t>(code - (shift << 10)) << shift;
}

}  // namespace memoize::runtime
