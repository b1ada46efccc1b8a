// The control-flow graph of a body, for questions about all the paths through it.

#pragma once

#include "analysis/ir/Body.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallVector.h"

namespace memoize {

/// A throw or an exit leads nowhere, and a handler follows the start of its `try`. Operands stand in source order.
class Flow {
 public:
  using Id = std::uint32_t;
  static constexpr Id kReturn = 0;

  struct Node {
    const Step* step;  ///< Null where a loop tests its condition, and for kReturn.
    llvm::SmallVector<Id, 2> next = {}, previous = {};
  };

  /// A branch that is no choice of the source, such as the test of a counted loop, and the code that it may skip.
  struct Skip {
    Id branch, inside;
  };

  /// `body` must outlive the graph.
  explicit Flow(const Body& body);

  [[nodiscard]] const Node& operator[](Id id) const { return nodes_[id]; }
  [[nodiscard]] Id size() const { return static_cast<Id>(nodes_.size()); }
  [[nodiscard]] Id entry() const { return entry_; }
  [[nodiscard]] Id idOf(const Step& step) const { return ids_.lookup(&step); }
  [[nodiscard]] llvm::ArrayRef<Skip> skips() const { return skips_; }
  [[nodiscard]] llvm::ArrayRef<Id> handlers() const { return handlers_; }
  /// False if a jump in the head of a loop has a target on which compilers disagree. Nothing may then be concluded.
  [[nodiscard]] bool isComplete() const { return isComplete_; }

  // The nodes on a path from the entry, or to the return, that has only `allowed` nodes.
  [[nodiscard]] llvm::BitVector fromEntry(const llvm::BitVector& allowed) const;
  [[nodiscard]] llvm::BitVector toReturn(const llvm::BitVector& allowed) const;

 private:
  static constexpr Id kNowhere = ~Id{0};
  struct Targets {
    Id onBreak = kNowhere, onContinue = kNowhere, selector = kNowhere;
  };

  Id add(const Step* step);
  void link(Id from, Id to);
  Id build(const Block& steps, Id after, Targets targets);
  Id build(const Step& step, Id after, Targets targets);
  void buildLoop(const Body::Loop& loop, Id id, Id after, Targets targets);
  void buildJump(const Body::Jump& jump, Id id, Targets targets);

  const Body& body_;
  std::vector<Node> nodes_;
  llvm::DenseMap<const Step*, Id> ids_;
  std::vector<std::pair<Var, Id>> labels_, gotos_;
  std::vector<Skip> skips_;
  std::vector<Id> handlers_;
  Id entry_;
  bool isComplete_ = true;
};

}  // namespace memoize
