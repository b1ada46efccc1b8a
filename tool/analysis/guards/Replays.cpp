#include "analysis/guards/Replays.h"

#include "analysis/ast/Types.h"
#include "analysis/program/Linker.h"
#include "clang/AST/ASTLambda.h"

namespace memoize {
namespace {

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

/// What a callee could hold in its key or its outputs, among the things that the marked function guards.
struct Covered {
  const Obstacle::Cause* write = nullptr;
  const Obstacle::Cause* call = nullptr;
  const Obstacle::Cause* read = nullptr;
  bool isWriteThroughPointer = false;

  explicit Covered(const GuardChoices& choices) {
    for (const auto& [site, cause] : choices.effects) {
      const auto* place = std::get_if<PlaceObstacle>(&cause);
      if (!place) continue;
      const bool isCall = place->kind == PlaceObstacle::UnknownTarget || place->kind == PlaceObstacle::VirtualCall;
      (place->kind == PlaceObstacle::Written ? write : isCall ? call : read) = &cause;
    }
  }
};

/// Why a hit of the function might skip a guard within it, or null. `summary` is that of a program without choices.
const Obstacle::Cause* whatHitMayHide(const clang::FunctionDecl& function, const Mark* mark, const Summary& summary,
                                      const Covered& covered, const GuardTable& table) {
  const auto hasClause = [&](std::initializer_list<Clause::Kind> kinds) {
    return mark && llvm::any_of(mark->clauses, [&](const Clause& one) { return llvm::is_contained(kinds, one.kind); });
  };
  if (hasClause({Clause::Trust, Clause::AssumePure, Clause::Ignore}))
    return covered.call ? covered.call : covered.write ? covered.write : covered.read;
  if (covered.write && hasClause({Clause::Out, Clause::InOut, Clause::Counter})) return covered.write;
  // One that needs guards itself stores no call that meets any. But it may load what another build has saved.
  const auto isNeeded = [&](GuardId guard) {
    const auto* effect = std::get_if<Effect>(&table[guard].cause);
    return table[guard].isProper() && effect && effect->kind != Effect::Catches;
  };
  if (llvm::any_of(summary.guards, isNeeded) && !hasClause({Clause::Persist, Clause::Shared})) return nullptr;
  return covered.isWriteThroughPointer && writesThroughArgument(summary, function) ? covered.write : covered.read;
}

}  // namespace

bool guardReplays(FunctionId root, GuardedProgram& guarded, GuardedProgram& base, LoweredProgram& program,
                  const GuardTable& table, GuardChoices& choices) {
  Covered covered(choices);
  if (!covered.write && !covered.call && !covered.read) return false;
  covered.isWriteThroughPointer = covered.write && llvm::any_of(base.reachedFrom(root), [&](FunctionId function) {
                                    return hasEffectOnArgument(function, base, choices);
                                  });

  const std::vector<FunctionId> reached = guarded.reachedFrom(root);
  std::map<FunctionId, const Obstacle::Cause*> replayers;
  for (const FunctionId function : reached) {
    const clang::FunctionDecl* definition = program.definitionOf(function);
    if (function == root || !definition || isLibrary(*definition) || guarded.summaries().of(function).guards.empty())
      continue;
    const Mark* mark = program.linker().markOf(*definition);
    if (const auto* cause = whatHitMayHide(*definition, mark, base.summaries().of(function), covered, table))
      replayers[function] = cause;
  }
  for (const FunctionId function : reached) {
    for (const Body::Call* call : stepsOf<Body::Call>(guarded.body(function))) {
      const auto callee = call->indirect ? replayers.end() : replayers.find(call->function);
      if (callee != replayers.end())
        choices.effects.try_emplace({call->site.unit, call->site.location}, *callee->second);
    }
  }
  return !replayers.empty();
}

}  // namespace memoize
