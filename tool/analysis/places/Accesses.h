// A summary, turned around: for each node, all that happens to it.
#pragma once

#include <vector>

#include "analysis/places/Places.h"
#include "llvm/ADT/STLExtras.h"

namespace memoize {

struct Access {
  enum Kind : std::uint8_t { Read, Write, Free, Address, Capacity, Alignment, Lifetime, Synchronised, Call, Load };
  Kind kind;
  Offset offset;
  std::int64_t size;
  bool trusted;
  const Witness* witness;
  bool number = false;
  NodeId loaded = 0;       ///< What a Load leads to, which is never nothing. With `isBeneath`, the node that is used.
  bool isBeneath = false;  ///< It happens to memory that the object at hand leads to.
  FunctionId trustee = kNoFunction;  ///< The outermost callee on the way that is trusted or assumed to be pure.
  bool isVouched = false;            ///< A trust() clause names a callee on the way.
  bool isUnseen = false;             ///< Trusted code that cannot be seen was given the object, and may do this.
  bool isOpen = false;               ///< That code is the target of an open call, so no loads say what else it reaches.

  [[nodiscard]] bool changes() const { return kind == Write || kind == Free; }
  [[nodiscard]] bool isAnywhere() const { return offset.bytes == Offset::kAnywhere; }
  [[nodiscard]] bool overlaps(std::int64_t start, std::int64_t length) const {
    return isAnywhere() || (offset.bytes < start + length && start < offset.bytes + size);
  }
};

using Accesses = std::vector<Access>;

/// The first that passes the test, or null.
inline const Access* find(const Accesses& accesses, llvm::function_ref<bool(const Access&)> test) {
  const auto found = llvm::find_if(accesses, test);
  return found == accesses.end() ? nullptr : &*found;
}
inline const Access* find(const Accesses& accesses, Access::Kind kind) {
  return find(accesses, [kind](const Access& access) { return access.kind == kind; });
}
inline bool changes(const Access& access) { return access.changes(); }
inline bool isTrusted(const Access& access) { return access.trusted; }

/// By node. The objects that a library class makes and destroys within itself are left out.
std::vector<Accesses> accessesOf(const Subject& subject);

/// The nodes that the loads among `accesses` lead to, directly or not.
std::vector<NodeId> nodesBeneath(const Accesses& accesses, const std::vector<Accesses>& all);

}  // namespace memoize
