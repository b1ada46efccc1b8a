// A byte of the caller's memory, by the way that a function has to it.
#pragma once

#include <vector>

#include "analysis/ir/Memory.h"

namespace memoize {

/// For `m->cells[2]`: the parameter `m`, a load at the offset of `cells`, and 16 bytes.
struct Location {
  Object root;                           ///< Unknown if there is no such way.
  std::vector<std::int64_t> loads = {};  ///< The offsets of the pointers that are followed, in turn.
  std::int64_t offset = 0;

  bool operator==(const Location&) const = default;
  [[nodiscard]] Location plus(std::int64_t bytes) const { return {root, loads, offset + bytes}; }
  /// The start of the same object.
  [[nodiscard]] Location start() const { return {root, loads, 0}; }
  /// What the pointer that is stored here leads to.
  [[nodiscard]] Location target() const {
    Location result = start();
    result.loads.push_back(offset);
    return result;
  }
};

}  // namespace memoize
