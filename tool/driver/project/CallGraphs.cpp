#include "driver/project/CallGraphs.h"

namespace memoize {
namespace {

constexpr int kHalf = 32;

EffectSearch::Id idOf(std::size_t unit, std::uint32_t number) { return EffectSearch::Id{unit} << kHalf | number; }
std::size_t unitOf(EffectSearch::Id id) { return id >> kHalf; }

}  // namespace

const CallGraph& CallGraphs::graphOf(std::size_t unit) {
  const auto known = graphs_.find(unit);
  return known != graphs_.end() ? known->second : graphs_.emplace(unit, graphOf_(unit)).first->second;
}

const CallGraph::Function& CallGraphs::functionAt(Id id) {
  return graphOf(unitOf(id)).functions[static_cast<std::uint32_t>(id)];
}

/// An effect of any of them counts: either all have it, or they differ and the callee cannot be seen.
std::vector<CallGraphs::Id> CallGraphs::definitionsOf(const Symbol& function) {
  std::vector<Id> definitions;
  for (const std::size_t unit : definersOf_(function)) {
    const CallGraph& graph = graphOf(unit);
    const auto found = graph.exports.find(function.name);
    if (found != graph.exports.end()) definitions.push_back(idOf(unit, found->second));
  }
  return definitions;
}

EffectSearch::Function CallGraphs::describe(Id id) {
  const CallGraph::Function& function = functionAt(id);
  if (function.import) return {definersOf_(*function.import).empty(), definitionsOf(*function.import)};
  EffectSearch::Function described{function.effect.has_value()};
  for (const std::uint32_t callee : function.callees) described.callees.push_back(idOf(unitOf(id), callee));
  return described;
}

std::optional<CallGraphs::Id> CallGraphs::startOf(const Symbol& function) {
  for (const Id definition : definitionsOf(function)) {
    if (search_.reachesEffect(definition, [&](Id id) { return describe(id); })) return definition;
  }
  return std::nullopt;
}

std::optional<Effect> CallGraphs::effectOf(const Symbol& function) {
  const std::optional<Id> start = startOf(function);
  if (!start) return std::nullopt;

  std::vector<Id> way = {*start};
  while (!ends_.contains(way.back())) {
    if (const std::optional<Id> next = search_.nextFrom(way.back())) {
      way.push_back(*next);
    } else {
      ends_[way.back()] = way.back();
    }
  }
  const Id end = ends_.at(way.back());
  for (const Id id : way) ends_[id] = end;
  const CallGraph::Function& last = functionAt(end);
  return last.import ? Effect{Effect::UnseenCallee, last.name} : last.effect;
}

std::set<std::size_t> CallGraphs::unitsBehind(const Symbol& function) {
  std::set<std::size_t> units;
  for (std::optional<Id> id = startOf(function); id; id = search_.nextFrom(*id)) units.insert(unitOf(*id));
  return units;
}

}  // namespace memoize
