// A summary, turned around: for each node, all that happens to it.
#pragma once

#include <vector>

#include "analysis/effects/Summary.h"
#include "llvm/ADT/STLExtras.h"

namespace memoize {

struct Touch {
  enum Kind : std::uint8_t { Read, Write, Free, Address, Capacity, Alignment, Call, Load };
  Kind kind;
  Shift shift;
  std::int64_t size;
  bool vouched;
  const Witness* witness;
  bool number = false;
  NodeId loaded = 0;       ///< For a Load. Only loads that lead to something are kept.
  bool isBeneath = false;  ///< It happens to memory that the object at hand leads to.

  [[nodiscard]] bool changes() const { return kind == Write || kind == Free; }
  [[nodiscard]] bool isAnywhere() const { return shift.offset == Shift::kAnywhere; }
  [[nodiscard]] bool overlaps(std::int64_t offset, std::int64_t length) const {
    return isAnywhere() || (shift.offset < offset + length && offset < shift.offset + size);
  }
};

using Touches = std::vector<Touch>;

/// The first that passes the test, or null.
inline const Touch* find(const Touches& touches, llvm::function_ref<bool(const Touch&)> test) {
  const auto found = llvm::find_if(touches, test);
  return found == touches.end() ? nullptr : &*found;
}
inline const Touch* find(const Touches& touches, Touch::Kind kind) {
  return find(touches, [kind](const Touch& touch) { return touch.kind == kind; });
}
inline bool changes(const Touch& touch) { return touch.changes(); }
inline bool isVouched(const Touch& touch) { return touch.vouched; }

/// By node. With `vouchForAll`, the function itself is trusted.
std::vector<Touches> touchesOf(const Summary& summary, bool vouchForAll);

/// The nodes that the loads among `touches` lead to, directly or not.
std::vector<NodeId> nodesBeneath(const Touches& touches, const std::vector<Touches>& all);

}  // namespace memoize
