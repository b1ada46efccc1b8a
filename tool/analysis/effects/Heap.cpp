#include "analysis/effects/Heap.h"

#include "support/Assert.h"

#include <algorithm>

namespace memoize {
namespace {
/// Longer chains of loads are folded. Nested Eigen expressions, the deepest seen, stay well below this.
constexpr int kLongestChain = 16;
}  // namespace

NodeId Heap::nodeOf(Object object, std::uint32_t context) {
  MEMOIZE_ASSERT(object.kind != Object::Loaded && "only a load makes a Loaded node");
  const std::uint64_t identity = std::uint64_t{object.kind} << 32 | object.id;
  const auto [entry, added] =
      byObject_.try_emplace({identity, object.kind == Object::Fresh ? context : 0}, static_cast<NodeId>(nodes_.size()));
  if (added) nodes_.push_back({.object = object, .open = object.isExternal(), .cells = {}});
  return entry->second;
}

bool Heap::load(Pointer from, std::uint32_t type, PointerSet& result) {
  const Object object = nodes_[from.node].object;
  const std::int32_t offset = from.offset.bytes;
  if (object.kind == Object::Unknown || object.kind == Object::Constant) return result.insert({from.node, {}});

  bool grew = false;
  if (object.kind == Object::Global) {
    const InitialPointers& initial = initialPointersOf_(object.id);
    for (const Object target : initial.targets) {
      const bool isData = target.kind == Object::Global;
      grew |= result.insert({nodeOf(target), isData ? Offset{Offset::kAnywhere, Offset::InArray} : Offset{}});
    }
    if (initial.final) return grew;
  }
  for (const Cell& cell : nodes_[from.node].cells) {
    if (cell.offset == offset || cell.offset == Offset::kAnywhere || offset == Offset::kAnywhere) {
      grew |= result.insert(cell.values);
    }
  }
  if (nodes_[from.node].open) grew |= result.insert({loadedFrom(from.node, offset, type), {}});
  return grew;
}

// Any choice of node is sound, because a caller follows every edge. Reusing an ancestor of the same type makes lists
// and trees finite.
NodeId Heap::loadedFrom(NodeId from, std::int32_t offset, std::uint32_t type) {
  MEMOIZE_ASSERT(nodes_[from].open && "all that a closed node holds is in its cells");
  const auto fresh = static_cast<NodeId>(nodes_.size());
  const auto [entry, added] =
      byCell_.try_emplace(std::uint64_t{from} << 32 | static_cast<std::uint32_t>(offset), fresh);
  if (!added) return entry->second;

  NodeId to = fresh;
  int depth = 0;
  for (NodeId ancestor = from; nodes_[ancestor].object.kind == Object::Loaded; ancestor = nodes_[ancestor].parent) {
    if (nodes_[ancestor].type == type || ++depth == kLongestChain) {
      to = ancestor;
      break;
    }
  }
  if (to == fresh) {
    nodes_.push_back({.object = {Object::Loaded, fresh}, .open = true, .parent = from, .type = type, .cells = {}});
  }
  loads_.push_back({from, offset, to, type});
  return entry->second = to;
}

void Heap::store(Pointer to, const PointerSet& values) {
  Node& node = nodes_[to.node];
  if (values.empty() || node.object.kind > Object::Fresh) return;
  auto cell = std::ranges::find(node.cells, to.offset.bytes, &Cell::offset);
  if (cell == node.cells.end()) cell = node.cells.insert(cell, {to.offset.bytes, {}});
  if (!cell->values.insert(values)) return;
  ++version_;
  if (!node.open) return;
  for (const Pointer value : values) open(value.node);
}

void Heap::open(NodeId node) {
  if (nodes_[node].open || nodes_[node].object.kind != Object::Fresh) return;
  nodes_[node].open = true;
  ++version_;
  for (const Cell& cell : nodes_[node].cells) {
    for (const Pointer value : cell.values) open(value.node);
  }
}

bool Heap::isWellFormed() const {
  for (NodeId id = 0; id < nodes_.size(); ++id) {
    const Node& node = nodes_[id];
    const Object::Kind kind = node.object.kind;
    // Only a Fresh node changes from closed to open. Functions and constants hold no pointers.
    if (kind != Object::Fresh && (node.open != node.object.isExternal() || node.written)) return false;
    if (kind > Object::Fresh && !node.cells.empty()) return false;
    // Chains of parents end, and the order of the nodes is one in which a caller can follow the loads.
    if (kind == Object::Loaded && node.parent >= id) return false;
    // Others can reach all that an open node leads to.
    const auto fits = [&](Pointer value) {
      return value.node < nodes_.size() &&
             (!node.open || nodes_[value.node].open || nodes_[value.node].object.kind != Object::Fresh);
    };
    const auto isCell = [&](const Cell& cell) {
      return !cell.values.empty() && std::ranges::all_of(cell.values, fits);
    };
    if (!std::ranges::all_of(node.cells, isCell)) return false;
  }
  return loads_.size() == byCell_.size() && std::ranges::all_of(loads_, [&](const Summary::Load& load) {
           return nodes_[load.from].open && nodes_[load.to].object.kind == Object::Loaded;
         });
}

}  // namespace memoize
