#include "analysis/effects/Summary.h"

#include <algorithm>

namespace memoize {
namespace {
constexpr std::ptrdiff_t kMostOffsetsPerNode = 24;
}

bool PointerSet::insert(Pointer pointer) {
  auto* position = std::ranges::lower_bound(pointers_, pointer.bits(), {}, &Pointer::bits);
  if (position != pointers_.end() && position->bits() == pointer.bits()) return false;
  if (pointer.offset.bytes != Offset::kAnywhere && std::ssize(pointers_) >= kMostOffsetsPerNode &&
      std::ssize(std::ranges::equal_range(pointers_, pointer.node, {}, &Pointer::node)) >= kMostOffsetsPerNode) {
    return insert({pointer.node, {Offset::kAnywhere, pointer.offset.flags}});
  }
  pointers_.insert(position, pointer);
  return true;
}

bool PointerSet::insert(const PointerSet& other, Offset offset) {
  bool grew = false;
  for (const Pointer pointer : other) grew |= insert({pointer.node, pointer.offset.then(offset)});
  return grew;
}

std::size_t Summary::weight() const {
  if (tooLarge) return std::numeric_limits<std::size_t>::max();
  std::size_t total = loads.size() + accesses.size() + compares.size() + returned.size() + effects.size() +
                      (mayNotReturn ? 1 : 0) + (mustNotBeCaught ? 1 : 0);
  for (const Store& store : stores) total += store.values.size();
  for (const OpenCall& call : openCalls) {
    total += call.through.size();
    for (const PointerSet& argument : call.arguments) total += argument.size();
  }
  return total;
}

}  // namespace memoize
