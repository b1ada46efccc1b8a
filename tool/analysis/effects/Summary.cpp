#include "analysis/effects/Summary.h"

#include "support/Assert.h"

#include <algorithm>
#include <functional>

namespace memoize {
namespace {
constexpr std::size_t kMostOffsetsPerNode = 24;

/// The first pointer in [first, last) into `node` or a later one. It is quickest if that is near `first`.
const Pointer* skipTo(NodeId node, const Pointer* first, const Pointer* last) {
  std::ptrdiff_t stride = 1;
  for (; stride <= last - first && first[stride - 1].node < node; stride *= 2) first += stride;
  return std::ranges::lower_bound(first, first + std::min(stride - 1, last - first), node, {}, &Pointer::node);
}
}  // namespace

bool PointerSet::insertFrom(std::size_t first, Pointer pointer) {
  auto* position = pointers_.begin() + first;
  while (position != pointers_.end() && position->bits() < pointer.bits()) ++position;
  if (position != pointers_.end() && position->bits() == pointer.bits()) return false;
  const std::size_t lastAllowed = first + kMostOffsetsPerNode - 1;
  if (pointer.offset.bytes != Offset::kAnywhere && lastAllowed < size() &&
      pointers_[lastAllowed].node == pointer.node) {
    return insertFrom(first, {pointer.node, {Offset::kAnywhere, pointer.offset.flags}});
  }
  MEMOIZE_ASSERT((position == pointers_.begin() || position[-1].bits() < pointer.bits()) && "the set stays sorted");
  pointers_.insert(position, pointer);
  return true;
}

bool PointerSet::insert(Pointer pointer) {
  return insertFrom(std::ranges::lower_bound(pointers_, pointer.node, {}, &Pointer::node) - begin(), pointer);
}

bool PointerSet::insert(const PointerSet& other, Offset offset) {
  MEMOIZE_ASSERT(&other != this && "inserting would move the pointers that are being read");
  bool grew = false;
  // An offset leaves the nodes in order, so one pass over both sets is enough.
  std::size_t first = 0;
  for (const Pointer pointer : other) {
    first = skipTo(pointer.node, begin() + first, end()) - begin();
    grew |= insertFrom(first, {pointer.node, pointer.offset.then(offset)});
  }
  return grew;
}

std::size_t Summary::weight() const {
  if (tooLarge) return std::numeric_limits<std::size_t>::max() / 2 + effects.size();
  std::size_t total = loads.size() + accesses.size() + compares.size() + returned.size() + written.size() +
                      effects.size() + (mayNotReturn ? 1 : 0) + (mustNotBeCaught ? 1 : 0) + (setsSigngam ? 1 : 0) +
                      guards.size() + (reliesOnCopy ? 1 : 0) + (startsThreads ? 1 : 0);
  for (const Store& store : stores) total += store.values.size();
  for (const OpenCall& call : openCalls) {
    total += call.through.size();
    for (const PointerSet& argument : call.arguments) total += argument.size();
  }
  return total;
}

bool Summary::mayBeWritten(NodeId fresh) const {
  MEMOIZE_ASSERT(nodes[fresh].kind == Object::Fresh);
  if (std::ranges::binary_search(written, fresh)) return true;
  const auto holdsIt = [&](const PointerSet& pointers) {
    return std::ranges::find(pointers, fresh, &Pointer::node) != pointers.end();
  };
  const bool isStored = std::ranges::any_of(stores, holdsIt, &Store::values);
  return std::ranges::any_of(
      openCalls, [&](const OpenCall& call) { return isStored || std::ranges::any_of(call.arguments, holdsIt); });
}

bool Summary::isWellFormed() const {
  if (tooLarge && !nodes.empty()) return false;
  const auto exists = [&](NodeId node) { return node < nodes.size(); };
  const auto allExist = [&](const PointerSet& pointers) {
    return std::ranges::all_of(pointers, exists, &Pointer::node);
  };
  const auto isFresh = [&](NodeId node) { return exists(node) && nodes[node].kind == Object::Fresh; };
  const auto isLoad = [&](const Load& load) { return exists(load.from) && exists(load.to) && !isFresh(load.to); };
  const auto isStore = [&](const Store& store) {
    return exists(store.to) && !store.values.empty() && allExist(store.values);
  };
  const auto isAccess = [&](const Access& access) { return exists(access.at.node) && !isFresh(access.at.node); };
  const auto isCompare = [&](const Compare& compare) {
    return exists(compare.left) && exists(compare.right) && compare.left != compare.right;
  };
  const auto isOpenCall = [&](const OpenCall& call) {
    return exists(call.result) && nodes[call.result].kind == Object::CallResult && allExist(call.through) &&
           std::ranges::all_of(call.arguments, allExist);
  };
  return std::ranges::all_of(loads, isLoad) && std::ranges::all_of(stores, isStore) &&
         std::ranges::all_of(accesses, isAccess) && std::ranges::all_of(compares, isCompare) &&
         std::ranges::all_of(openCalls, isOpenCall) && allExist(returned) && std::ranges::all_of(written, isFresh) &&
         std::ranges::adjacent_find(written, std::greater_equal()) == written.end();
}

}  // namespace memoize
