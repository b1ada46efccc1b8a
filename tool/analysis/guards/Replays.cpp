#include "analysis/guards/Replays.h"

#include "analysis/ast/Types.h"
#include "analysis/program/Linker.h"
#include "clang/AST/ASTLambda.h"

namespace memoize {
namespace {

bool isWrite(const Obstacle::Cause& cause) {
  const auto* place = std::get_if<PlaceObstacle>(&cause);
  return place && place->kind == PlaceObstacle::Written;
}

/// Whether one of the function's own steps writes through a parameter, and is taken for an effect.
bool hasEffectOnArgument(FunctionId function, GuardedProgram& base, const GuardChoices& choices) {
  const auto isChosen = [&](Site site) { return choices.effects.contains({site.unit, site.location}); };
  const Body& body = base.body(function);
  const auto hasChosen = [&](const auto& steps) {
    return llvm::any_of(steps, [&](const auto* step) { return isChosen(step->site); });
  };
  if (!hasChosen(stepsOf<Body::Access>(body)) && !hasChosen(stepsOf<Body::Call>(body))) return false;
  return llvm::any_of(body.addresses, [&](const Body::AddressOf& address) {
    return address.object.kind == Object::Parameter &&
           llvm::any_of(base.summaries().sitesThatChange(function, address.object), isChosen);
  });
}

/// Such a write needs no clause. One of a member does.
bool writesThroughArgument(const Summary& summary, const clang::FunctionDecl& function) {
  const unsigned first = clang::isLambdaCallOperator(&function) ? kThisSlot : kFirstArgument;
  return llvm::any_of(summary.accesses, [&](const Summary::Access& access) {
    NodeId node = access.at.node;
    for (const Summary::Load& load : llvm::reverse(summary.loads)) node = load.to == node ? load.from : node;
    const Object root = summary.nodes[node];
    return access.kind == AccessKind::Write && root.kind == Object::Parameter && root.id >= first;
  });
}

bool hasClauseForWrite(const Mark* mark) {
  return mark && llvm::any_of(mark->clauses, [](const Clause& clause) {
           return llvm::is_contained({Clause::Out, Clause::InOut, Clause::Counter}, clause.kind);
         });
}

}  // namespace

bool guardReplays(FunctionId root, GuardedProgram& guarded, GuardedProgram& base, LoweredProgram& program,
                  GuardChoices& choices) {
  const auto causes = llvm::make_second_range(choices.effects);
  const auto write = llvm::find_if(causes, isWrite);
  if (write == causes.end()) return false;
  const Obstacle::Cause cause = *write;
  const std::vector<FunctionId> reached = guarded.reachedFrom(root);
  const bool isThroughPointer = llvm::any_of(
      base.reachedFrom(root), [&](FunctionId function) { return hasEffectOnArgument(function, base, choices); });

  std::set<FunctionId> replayers;
  for (const FunctionId function : reached) {
    const clang::FunctionDecl* definition = program.definitionOf(function);
    if (function == root || !definition || isLibrary(*definition) || guarded.summaries().of(function).guards.empty())
      continue;
    if (hasClauseForWrite(program.linker().markOf(*definition)) ||
        (isThroughPointer && writesThroughArgument(base.summaries().of(function), *definition)))
      replayers.insert(function);
  }
  for (const FunctionId function : reached) {
    for (const Body::Call* call : stepsOf<Body::Call>(guarded.body(function))) {
      if (!call->indirect && replayers.contains(call->function))
        choices.effects.try_emplace({call->site.unit, call->site.location}, cause);
    }
  }
  return !replayers.empty();
}

}  // namespace memoize
