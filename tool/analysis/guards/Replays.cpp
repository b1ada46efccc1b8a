#include "analysis/guards/Replays.h"

#include "analysis/ast/Types.h"
#include "analysis/program/Linker.h"
#include "clang/AST/ASTLambda.h"

namespace memoize {
namespace {

bool hasClause(const Mark* mark, std::initializer_list<Clause::Kind> kinds) {
  return mark && llvm::any_of(mark->clauses, [&](const Clause& one) { return llvm::is_contained(kinds, one.kind); });
}

/// Whether the function is certain to be refused unless paths are cut out of it.
bool needsGuards(const clang::FunctionDecl& function, const Mark* mark, const Summary& summary) {
  if (hasClause(mark, {Clause::AssumePure})) return false;
  // A handler is an effect only where the paths that throw are cut out.
  const auto isRefused = [](const Summary::Performed& one) { return one.effect->kind != Effect::Catches; };
  if (llvm::any_of(summary.effects, isRefused)) return true;
  if (hasClause(mark, {Clause::Trust, Clause::Ignore})) return false;
  if (llvm::any_of(summary.openCalls, [](const Summary::OpenCall& call) { return !call.trusted; })) return true;
  const auto needsClause = [&](const Summary::Access& access) {
    const Object object = summary.nodes[access.at.node];
    const bool isMember = object == Object{Object::Parameter, kThisSlot} && !clang::isLambdaCallOperator(&function);
    return access.kind == AccessKind::Write && !access.trusted && (object.kind == Object::Global || isMember);
  };
  return !hasClause(mark, {Clause::Out, Clause::InOut, Clause::Counter}) && llvm::any_of(summary.accesses, needsClause);
}

/// The cause of a guard within the function that its hit might skip, or null.
const Obstacle::Cause* whatHitMaySkip(FunctionId function, const Programs& programs, const GuardTable& table) {
  const clang::FunctionDecl* definition = programs.whole.definitionOf(function);
  if (!definition || isLibrary(*definition)) return nullptr;
  const Mark* mark = programs.whole.linker().markOf(*definition);
  for (const GuardId guard : programs.guarded.summaries().of(function).guards) {
    if (!table[guard].isProper()) continue;
    if (!needsGuards(*definition, mark, programs.ofWhole.of(function))) return &table[guard].cause;
    // It stores no call that meets a guard. But it may load one from a build that had only the guards it needs itself.
    const auto* place = std::get_if<PlaceObstacle>(&table[guard].cause);
    const bool isItsOwn = llvm::is_contained(programs.base.summaries().of(function).guards, guard) ||
                          (place && place->kind == PlaceObstacle::UnknownTarget && !hasClause(mark, {Clause::Trust}));
    if (mark && mark->outlivesProcess() && !isItsOwn) return &table[guard].cause;
  }
  return nullptr;
}

}  // namespace

bool guardReplays(FunctionId root, const Programs& programs, const GuardTable& table, GuardChoices& choices) {
  const std::vector<FunctionId> reached = programs.guarded.reachedFrom(root);
  std::map<FunctionId, const Obstacle::Cause*> causes;
  for (const FunctionId function : reached) {
    if (const auto* cause = function == root ? nullptr : whatHitMaySkip(function, programs, table))
      causes[function] = cause;
  }
  for (const FunctionId function : reached) {
    for (const Body::Call* call : stepsOf<Body::Call>(programs.guarded.body(function))) {
      const auto callee = call->indirect ? causes.end() : causes.find(call->function);
      if (callee != causes.end()) choices.effects.try_emplace({call->site.unit, call->site.location}, *callee->second);
    }
  }
  return !causes.empty();
}

}  // namespace memoize
