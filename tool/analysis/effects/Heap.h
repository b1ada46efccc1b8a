// The points-to graph of one function: its objects, and which pointers each of them may hold.
//
// Memory that others can reach is "open". The function does not know all that is stored there, so a load from it also
// yields a Loaded node that stands for the rest. A caller replaces that node with what it knows. The graph only grows.
#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "analysis/effects/Summary.h"
#include "llvm/ADT/DenseMap.h"

namespace memoize {

/// The pointers that a global holds when the program starts.
struct InitialPointers {
  std::vector<Object> targets;
  bool final = false;  ///< It never holds any others.
};

class Heap {
 public:
  struct Cell {
    std::int32_t offset;
    PointerSet values;
  };
  struct Node {
    Object object;
    bool open = false;
    bool written = false;    ///< For a Fresh node: its bytes may have changed since it was made.
    NodeId parent = 0;       ///< For a Loaded node, where it was first loaded from,
    std::uint32_t type = 0;  ///< and as what.
    std::vector<Cell> cells;
  };
  using InitialPointersOf = std::function<const InitialPointers&(std::uint32_t global)>;

  explicit Heap(InitialPointersOf initialPointersOf) : initialPointersOf_(std::move(initialPointersOf)) {}

  /// The node of `object`. A Fresh object gets one for each `context`, so that two calls of an allocator stay apart.
  NodeId nodeOf(Object object, std::uint32_t context = 0);
  /// Adds to `result` what may be stored at `from`, and returns whether `result` grew.
  bool load(Pointer from, std::uint32_t type, PointerSet& result);
  void store(Pointer to, const PointerSet& values);
  /// Opens `node` and all that it leads to.
  void open(NodeId node);
  /// Only a Fresh node keeps this. What happens to the others is in the accesses of a summary.
  void noteWrite(NodeId node) { nodes_[node].written |= nodes_[node].object.kind == Object::Fresh; }

  [[nodiscard]] const Node& operator[](NodeId node) const { return nodes_[node]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::span<const Summary::Load> loads() const { return loads_; }
  /// Changes whenever a load may give more than it did.
  [[nodiscard]] std::size_t version() const { return version_; }
  /// Checks the graph's invariants, for use in assertions.
  [[nodiscard]] bool isWellFormed() const;

 private:
  NodeId loadedFrom(NodeId from, std::int32_t offset, std::uint32_t type);

  InitialPointersOf initialPointersOf_;
  std::vector<Node> nodes_;
  std::vector<Summary::Load> loads_;
  llvm::DenseMap<std::pair<std::uint64_t, std::uint32_t>, NodeId> byObject_;
  llvm::DenseMap<std::uint64_t, NodeId> byCell_;
  std::size_t version_ = 0;
};

}  // namespace memoize
