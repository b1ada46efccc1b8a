// Plans for a function that is pure only on some of its paths.
//
// Each round plans on a GuardedProgram. What still stands in the way, and can be kept from a stored call, becomes an
// effect of the next round's program. The choices only grow, so the rounds end.

#pragma once

#include <list>

#include "analysis/Attempt.h"
#include "analysis/guards/GuardedProgram.h"

namespace memoize {

class GuardSearch {
 public:
  /// `linker` must give definitions wherever a function has one.
  explicit GuardSearch(Linker& linker);

  /// `start` is as for complete(). Empty if there is no plan, and no better account of why than the first attempt's.
  std::optional<Attempt> run(const Attempt& start, const Mark& mark,
                             llvm::ArrayRef<const clang::FunctionDecl*> instances, Outlines& outlines,
                             bool listsObstacles);

  /// See WholeProgram.
  [[nodiscard]] bool isInDoubt() const { return program_.isInDoubt(); }

 private:
  GuardedProgram& programFor(const GuardChoices& choices);
  void findScratch(const Summary& summary, const Mark& mark, GuardChoices& choices);
  void addGuards(Attempt& attempt, const Mark& mark);

  LoweredProgram program_;
  Summaries ofWhole_;
  Constants constants_;
  GuardTable table_;
  std::array<GuardedProgram, 2> bases_;  ///< By GuardChoices::guardsAllEffects.
  std::list<GuardedProgram> recent_;     ///< The latest comes first. Many functions of a unit need the same.
};

}  // namespace memoize
