// Joins the call graphs of a project's units, to find the effects that direct calls reach. For one thread.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "analysis/CallGraph.h"
#include "analysis/effects/EffectSearch.h"

namespace memoize {

class CallGraphs {
 public:
  using DefinersOf = std::function<const std::vector<std::size_t>&(const Symbol&)>;
  using GraphOf = std::function<CallGraph(std::size_t unit)>;

  /// `graphOf` is called at most once for each unit.
  CallGraphs(DefinersOf definersOf, GraphOf graphOf)
      : definersOf_(std::move(definersOf)), graphOf_(std::move(graphOf)) {}

  /// The nearest effect that the function reaches, which its summary is sure to have too. Empty if there is none, which
  /// proves nothing.
  std::optional<Effect> effectOf(const Symbol& function);
  /// The units on the way from the function to that effect.
  std::set<std::size_t> unitsBehind(const Symbol& function);

 private:
  /// A unit's index in the high half, and the function's number in that unit's graph in the low half.
  using Id = EffectSearch::Id;

  const CallGraph& graphOf(std::size_t unit);
  const CallGraph::Function& functionAt(Id id);
  std::vector<Id> definitionsOf(const Symbol& function);
  EffectSearch::Function describe(Id id);
  /// The first definition that reaches an effect.
  std::optional<Id> startOf(const Symbol& function);

  DefinersOf definersOf_;
  GraphOf graphOf_;
  std::map<std::size_t, CallGraph> graphs_;
  EffectSearch search_;
  std::map<Id, Id> ends_;  ///< Where the way from a function to its effect ends.
};

}  // namespace memoize
