#include "analysis/forms/TailCalls.h"

#include "analysis/ast/Types.h"
#include "clang/AST/ExprCXX.h"
#include "llvm/ADT/DenseSet.h"

namespace memoize {

using namespace clang;

namespace {

const VarDecl* variableIn(const Expr* expression) {
  const auto* use = dyn_cast<DeclRefExpr>(expression->IgnoreParenCasts());
  return use ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
}

/// `x` of `x < 0`, or null.
const ParmVarDecl* parameterBelowZero(const Expr* condition) {
  const auto* test = dyn_cast_if_present<BinaryOperator>(condition ? condition->IgnoreParenCasts() : nullptr);
  if (!test || test->getOpcode() != BO_LT) return nullptr;
  const auto* integer = dyn_cast<IntegerLiteral>(test->getRHS()->IgnoreParenCasts());
  const auto* real = dyn_cast<FloatingLiteral>(test->getRHS()->IgnoreParenCasts());
  const bool isZero = (integer && integer->getValue().isZero()) || (real && real->getValue().isZero());
  return isZero ? dyn_cast_if_present<ParmVarDecl>(variableIn(test->getLHS())) : nullptr;
}

/// Whether the call passes `-parameter` in that parameter's own position.
bool negates(const CallExpr& call, const ParmVarDecl& parameter) {
  const unsigned position = parameter.getFunctionScopeIndex();
  if (position >= call.getNumArgs()) return false;
  const auto* sign = dyn_cast<UnaryOperator>(call.getArg(position)->IgnoreParenCasts());
  return sign && sign->getOpcode() == UO_Minus && variableIn(sign->getSubExpr()) == &parameter;
}

/// The calls of one body.
class Calls {
 public:
  explicit Calls(const FunctionDecl& function) : function_(function) {
    if (function.getReturnType()->isVoidType()) addLast(function.getBody());
    walk(function.getBody(), [this](const Stmt& part) {
      visit(part);
      return !isa<LambdaExpr>(part);
    });
  }

  /// Adds the callees of the tail calls that may repeat without bound.
  void addUnbounded(ReferenceGraph::Functions& all, ReferenceGraph::Functions& unreflected) const {
    const auto isTail = [this](const CallExpr* call) { return tail_.contains(call); };
    if (!llvm::all_of(recursive_, isTail)) return;
    for (const CallExpr* call : tail_) {
      if (callsItself(*call) && shrinksFast(*call)) continue;
      const FunctionDecl* callee = ReferenceGraph::nodeOf(*call->getDirectCallee());
      all.insert(callee);
      if (!reflections_.contains(call)) unreflected.insert(callee);
    }
  }

 private:
  void visit(const Stmt& part) {
    if (const auto* exit = dyn_cast<ReturnStmt>(&part)) addResult(exit->getRetValue());
    if (const auto* call = dyn_cast<CallExpr>(&part); call && callsItself(*call)) recursive_.push_back(call);
    if (const auto* branch = dyn_cast<IfStmt>(&part)) addTest(branch->getCond(), branch->getThen());
    if (const auto* choice = dyn_cast<SwitchStmt>(&part)) addTest(choice->getCond());
    if (const auto* choice = dyn_cast<ConditionalOperator>(&part)) addTest(choice->getCond(), choice->getTrueExpr());
    if (const auto* binary = dyn_cast<BinaryOperator>(&part)) {
      if (binary->isLogicalOp()) addTest(binary->getLHS());
      if (binary->getOpcode() == BO_Assign) values_.emplace_back(variableIn(binary->getLHS()), binary->getRHS());
    }
    if (const auto* block = dyn_cast<CompoundStmt>(&part); block && block->size() > 1) {
      const auto* exit = dyn_cast<ReturnStmt>(block->body_back());
      if (exit && !exit->getRetValue()) addLast(block->body_end()[-2]);
    }
  }

  /// `arm` runs if the condition holds.
  void addTest(const Expr* condition, const Stmt* arm = nullptr) {
    walk(condition, [this](const Stmt& part) {
      if (const auto* use = dyn_cast<DeclRefExpr>(&part)) tested_.insert(use->getDecl());
      return true;
    });
    const ParmVarDecl* negative = parameterBelowZero(condition);
    walk(negative ? arm : nullptr, [&](const Stmt& part) {
      if (const auto* call = dyn_cast<CallExpr>(&part); call && negates(*call, *negative)) reflections_.insert(call);
      return true;
    });
  }

  /// A function without a result returns after `statement`.
  void addLast(const Stmt* statement) {
    if (const auto* block = dyn_cast_if_present<CompoundStmt>(statement)) {
      addLast(block->body_back());
    } else if (const auto* branch = dyn_cast_if_present<IfStmt>(statement)) {
      addLast(branch->getThen());
      addLast(branch->getElse());
    } else {
      addResult(dyn_cast_if_present<Expr>(statement));
    }
  }

  void addResult(const Expr* result) {
    if (!result) return;
    result = result->IgnoreUnlessSpelledInSource()->IgnoreParenCasts();
    if (const auto* call = dyn_cast<CallExpr>(result)) {
      if (call->getDirectCallee()) tail_.insert(call);
    } else if (const auto* choice = dyn_cast<ConditionalOperator>(result)) {
      addResult(choice->getTrueExpr());
      addResult(choice->getFalseExpr());
    } else if (const auto* binary = dyn_cast<BinaryOperator>(result)) {
      if (binary->isLogicalOp() || binary->isCommaOp()) addResult(binary->getRHS());
      // A product is left out: it overflows long before the stack does.
      if (!binary->getType()->isIntegerType() || !(binary->isAdditiveOp() || binary->isBitwiseOp())) return;
      const bool isOnLeft = recursesIn(binary->getLHS());
      if (isOnLeft != recursesIn(binary->getRHS())) addResult(isOnLeft ? binary->getLHS() : binary->getRHS());
    } else if (const VarDecl* variable = variableIn(result); variable && variable->isLocalVarDecl()) {
      if (isa_and_present<CallExpr>(variable->getInit())) addResult(variable->getInit());
    }
  }

  [[nodiscard]] bool callsItself(const CallExpr& call) const {
    return declaresSameEntity(call.getDirectCallee(), &function_);
  }

  [[nodiscard]] bool recursesIn(const Expr* expression) const {
    return ReferenceGraph::namedIn(expression).contains(ReferenceGraph::nodeOf(function_));
  }

  /// Whether the call divides a parameter that the body tests, and counts none of those up or down.
  [[nodiscard]] bool shrinksFast(const CallExpr& call) const {
    const unsigned skipped = call.getNumArgs() - std::min(call.getNumArgs(), function_.getNumParams());
    bool divides = false;
    for (unsigned position = 0; position + skipped < call.getNumArgs(); ++position) {
      const ParmVarDecl* parameter = function_.getParamDecl(position);
      if (!tested_.contains(parameter)) continue;
      const Expr* argument = call.getArg(position + skipped);
      const auto* sum = dyn_cast<BinaryOperator>(argument->IgnoreParenCasts());
      if (sum && sum->isAdditiveOp() && variableIn(sum->getLHS()) == parameter &&
          isa<IntegerLiteral>(sum->getRHS()->IgnoreParenCasts())) {
        return false;
      }
      divides |= isQuotient(argument, true);
    }
    return divides;
  }

  /// `a % b`, `n >> 1`, or `middle + 1` after `middle = low + (high - low) / 2`.
  [[nodiscard]] bool isQuotient(const Expr* expression, bool followsVariables) const {
    if (const auto* binary = dyn_cast<BinaryOperator>(expression->IgnoreParenCasts())) {
      if (llvm::is_contained({BO_Div, BO_Rem, BO_Shr}, binary->getOpcode())) return true;
      return binary->isAdditiveOp() &&
             (isQuotient(binary->getLHS(), followsVariables) || isQuotient(binary->getRHS(), followsVariables));
    }
    const VarDecl* variable = followsVariables ? variableIn(expression) : nullptr;
    if (!variable) return false;
    return (variable->getInit() && isQuotient(variable->getInit(), false)) ||
           llvm::any_of(values_,
                        [&](const auto& value) { return value.first == variable && isQuotient(value.second, false); });
  }

  const FunctionDecl& function_;
  llvm::SetVector<const CallExpr*> tail_;
  std::vector<const CallExpr*> recursive_;
  llvm::DenseSet<const CallExpr*> reflections_;
  llvm::DenseSet<const ValueDecl*> tested_;
  std::vector<std::pair<const VarDecl*, const Expr*>> values_;  ///< Of assignments.
};

}  // namespace

bool TailCalls::formLoop(const FunctionDecl& function) {
  const auto edges = [this](const FunctionDecl& caller) -> const ReferenceGraph::Functions& {
    return calleesOf(caller).all;
  };
  const auto leadsBack = [&](const FunctionDecl* callee) {
    return ReferenceGraph::reachable(*callee, edges).contains(ReferenceGraph::nodeOf(function));
  };
  // A cycle of reflections alone is taken once.
  const ReferenceGraph::Functions below = ReferenceGraph::reachable(function, edges);
  return below.contains(ReferenceGraph::nodeOf(function)) && llvm::any_of(below, [&](const FunctionDecl* caller) {
           return llvm::any_of(calleesOf(*caller).unreflected, leadsBack);
         });
}

const TailCalls::Callees& TailCalls::calleesOf(const FunctionDecl& function) {
  const auto [entry, isNew] = callees_.try_emplace(&function);
  if (isNew) {
    for (const FunctionDecl* instance : graph_.instancesOf(function))
      Calls(*instance).addUnbounded(entry->second.all, entry->second.unreflected);
  }
  return entry->second;
}

}  // namespace memoize
