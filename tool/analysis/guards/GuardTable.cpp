#include "analysis/guards/GuardTable.h"

#include "analysis/ast/Growth.h"
#include "analysis/ast/Spots.h"
#include "analysis/program/Linker.h"
#include "clang/AST/Expr.h"

namespace memoize {
namespace {

using namespace clang;

std::optional<Addition> additionAt(const FunctionDecl& function, const Body::Point& point) {
  if (!canBeEdited(function)) return std::nullopt;
  const Spots spots(function);
  if (point.kind == Body::Point::FirstPass)
    return spots.afterDeclaration(*static_cast<const VarDecl*>(point.node), Addition::GuardFirstPass);
  const auto& statement = *static_cast<const Stmt*>(point.node);
  if (const auto* expression = dyn_cast<Expr>(&statement)) {
    std::optional<Addition> around = spots.aroundOperand(*expression, Addition::GuardOperand);
    if (around || point.kind == Body::Point::Operand) return around;
  }
  return point.kind == Body::Point::InBlock ? spots.before(statement, Addition::GuardBefore)
                                            : spots.aroundStatement(statement, Addition::GuardAround);
}

}  // namespace

GuardTable::Spot& GuardTable::spotAt(const FunctionDecl& function, const Body::Point& point) {
  const auto [entry, added] = spots_.try_emplace({point.node, point.kind});
  if (added) entry->second.addition = additionAt(function, point);
  return entry->second;
}

bool GuardTable::canGuard(const FunctionDecl& function, const Body::Point& point) {
  return spotAt(function, point).addition.has_value();
}

GuardId GuardTable::guardAt(const FunctionDecl& function, const Body::Point& point, const Obstacle::Cause& cause,
                            Site site) {
  Spot& spot = spotAt(function, point);
  if (spot.guard) return *spot.guard;
  EffectGuard guard{*spot.addition, cause, site};
  const auto* place = std::get_if<PlaceObstacle>(&cause);
  const VarDecl* last = place && place->kind == PlaceObstacle::Written ? lastValueKeptBy(function) : nullptr;
  if (last) guard.cache = {qualifiedName(function), last->getNameAsString()};
  return *(spot.guard = add(std::move(guard)));
}

std::variant<std::monostate, GuardId, Effect> GuardTable::ifCopied(const FunctionDecl& function) {
  if (!mayHaveCopies(function)) return {};
  const auto [entry, added] = copies_.try_emplace(&patternOf(function));
  if (!added) return entry->second;
  const std::optional<Addition> inlining = canBeEdited(function) ? Spots(function).forInlining() : std::nullopt;
  const ASTContext& unit = function.getASTContext();
  if (!inlining || graphs_.try_emplace(&unit, linker_.unitOf(unit).declarations).first->second.isRecursive(function))
    return entry->second = Effect{Effect::GuardInCopy, qualifiedName(function)};
  return entry->second = add({*inlining});
}

GuardId GuardTable::add(EffectGuard guard) {
  guards_.push_back(std::move(guard));
  return static_cast<GuardId>(guards_.size() - 1);
}

}  // namespace memoize
