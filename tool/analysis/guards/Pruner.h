// Cuts out of a body what no stored call can run, and finds the guards that make that so.
//
// A step is live if it lies on a path from the entry to the return that has no effect on it. A call that leaves the
// live steps either never returns, or is bound to come to an effect. Where the second can happen, a guard stands
// between the two.

#pragma once

#include "analysis/ir/Flow.h"

namespace memoize {

class Pruner {
 public:
  enum class Verdict : std::uint8_t { Ordinary, Effect, NeverReturns };

  struct Placed {
    const Body::Point* point;
    const Step* effect;  ///< The nearest.
  };

  struct Pruned {
    Block steps;
    std::vector<Placed> guards;
    std::vector<const Step*> dropped;
    bool mayCatch = false;  ///< A handler is live.
  };

  using Judge = llvm::function_ref<Verdict(const Step&)>;
  using CanGuard = std::function<bool(const Body::Point&)>;

  /// `judge` is asked only about steps that may be followed by a return. `body` must outlive the pruner.
  Pruner(const Body& body, Judge judge, CanGuard canGuard);

  [[nodiscard]] bool returns() const { return returns_[flow_.entry()]; }
  [[nodiscard]] bool hasCleanPath() const { return !flow_.isComplete() || place(effects_); }
  /// Empty if no step is live.
  [[nodiscard]] std::optional<Pruned> prune() const { return prune(effects_); }
  /// The same, but with the effects left in that no path avoids. They are what a refusal is about.
  [[nodiscard]] std::optional<Pruned> pruneAvoidable() const;
  /// One that no path avoids, or else the first. There must be one.
  [[nodiscard]] const Step& mainEffect() const;

 private:
  struct Placement {
    llvm::BitVector live;
    std::vector<Placed> guards;
  };

  [[nodiscard]] std::optional<Pruned> prune(const llvm::BitVector& effects) const;
  [[nodiscard]] std::optional<Placement> place(const llvm::BitVector& effects) const;
  [[nodiscard]] llvm::BitVector cleanNodes(llvm::BitVector& allowed) const;
  bool guardFrom(Flow::Id start, const llvm::BitVector& effects, const llvm::BitVector& clean,
                 std::vector<Placed>& guards) const;
  [[nodiscard]] const Step* nearestEffect(Flow::Id start, const llvm::BitVector& effects) const;
  [[nodiscard]] bool isUnavoidable(Flow::Id effect) const;
  bool keep(const Block& steps, const llvm::BitVector& live, Block& kept, Pruned& pruned) const;
  bool keepNested(const Step& step, const llvm::BitVector& live, Step& kept, Pruned& pruned) const;

  const Body& body_;
  const Flow flow_;
  const CanGuard canGuard_;
  llvm::BitVector returns_;  ///< The nodes that a call can pass and still return.
  llvm::BitVector effects_;
};

}  // namespace memoize
