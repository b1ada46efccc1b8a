#include "analysis/effects/Export.h"

#include "support/Assert.h"

#include <algorithm>

namespace memoize {
namespace {

class Exporter {
 public:
  Exporter(Summary& summary, const Heap& heap) : summary_(summary), heap_(heap), numbers_(heap.size(), kUnused) {
    for (const Summary::Load& load : heap.loads()) loadsOf_[load.to].push_back(load);
  }

  void run() {
    for (NodeId node = 0; node < heap_.size(); ++node) {
      if (heap_[node].object.isExternal() && !heap_[node].cells.empty()) keep(node);
    }
    for (Summary::Access& access : summary_.accesses) access.at.node = keep(access.at.node);
    for (Summary::Compare& compare : summary_.compares) {
      compare.left = keep(compare.left);
      compare.right = keep(compare.right);
    }
    for (Summary::OpenCall& call : summary_.openCalls) {
      call.through = keep(call.through);
      call.result = keep(call.result);
      for (PointerSet& argument : call.arguments) argument = keep(argument);
    }
    summary_.returned = keep(summary_.returned);
    while (!pending_.empty()) keepEdges(pending_.pop_back_val());

    // The heap made each node after the one it is loaded from, and in that order a caller needs a single pass.
    std::ranges::stable_sort(summary_.loads, {}, [&](const Summary::Load& load) { return originals_[load.from]; });
  }

 private:
  static constexpr NodeId kUnused = ~NodeId{0};

  NodeId keep(NodeId node) {
    if (numbers_[node] == kUnused) {
      numbers_[node] = static_cast<NodeId>(summary_.nodes.size());
      summary_.nodes.push_back(heap_[node].object);
      if (heap_[node].written) summary_.written.push_back(numbers_[node]);
      originals_.push_back(node);
      pending_.push_back(node);
    }
    return numbers_[node];
  }

  PointerSet keep(const PointerSet& pointers) {
    PointerSet result;
    for (const Pointer pointer : pointers) result.insert({keep(pointer.node), pointer.offset});
    return result;
  }

  void keepEdges(NodeId node) {
    for (const Heap::Cell& cell : heap_[node].cells) {
      summary_.stores.push_back({numbers_[node], cell.offset, keep(cell.values)});
    }
    for (const Summary::Load& load : loadsOf_.lookup(node)) {
      summary_.loads.push_back({keep(load.from), load.offset, numbers_[node], load.type});
    }
  }

  Summary& summary_;
  const Heap& heap_;
  std::vector<NodeId> numbers_;
  std::vector<NodeId> originals_;
  llvm::SmallVector<NodeId> pending_;
  llvm::DenseMap<NodeId, llvm::SmallVector<Summary::Load, 1>> loadsOf_;
};

}  // namespace

Summary exportSummary(Summary effects, const Heap& heap) {
  MEMOIZE_ASSERT(!effects.tooLarge && heap.isWellFormed());
  Exporter(effects, heap).run();
  MEMOIZE_ASSERT(effects.isWellFormed());
  return effects;
}

}  // namespace memoize
