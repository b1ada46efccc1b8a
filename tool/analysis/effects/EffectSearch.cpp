#include "analysis/effects/EffectSearch.h"

#include "support/Assert.h"

#include <algorithm>
#include <set>
#include <utility>

namespace memoize {

bool EffectSearch::reachesEffect(Id function, llvm::function_ref<Function(Id)> describe) {
  // Only the functions that are new in this query count as callers, since no old one can reach them.
  std::map<Id, std::vector<Id>> callers;
  std::set<std::pair<std::uint32_t, Id>> nearest;
  for (std::vector<Id> pending = {function}; !pending.empty();) {
    const Id id = pending.back();
    pending.pop_back();
    const auto [entry, added] = nodes_.try_emplace(id);
    Node& node = entry->second;
    if (added) node.function = describe(id);
    if (node.function.hasEffect) node.distance = 0;
    if (node.distance != kNever) {
      nearest.emplace(node.distance, id);
    } else if (added) {
      for (const Id callee : node.function.callees) {
        callers[callee].push_back(id);
        pending.push_back(callee);
      }
    }
  }

  // Dijkstra's algorithm, from the effects back to their callers. All calls weigh the same, so the first way is best.
  while (!nearest.empty()) {
    const auto [distance, id] = nearest.extract(nearest.begin()).value();
    for (const Id caller : callers[id]) {
      std::uint32_t& known = nodes_.at(caller).distance;
      if (known == kNever) nearest.emplace(known = distance + 1, caller);
    }
  }
  return nodes_.at(function).distance != kNever;
}

std::optional<EffectSearch::Id> EffectSearch::nextFrom(Id function) const {
  const Node& node = nodes_.at(function);
  MEMOIZE_ASSERT(node.distance != kNever);
  if (node.distance == 0) return std::nullopt;
  const auto next = std::ranges::find_if(node.function.callees,
                                         [&](Id callee) { return nodes_.at(callee).distance == node.distance - 1; });
  MEMOIZE_ASSERT(next != node.function.callees.end());
  return *next;
}

}  // namespace memoize
