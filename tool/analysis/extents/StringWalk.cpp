#include "analysis/extents/StringWalk.h"

#include "analysis/ast/Types.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

namespace memoize {

using namespace clang;

namespace {

const ValueDecl* variableIn(const Expr* expression) {
  const auto* use = dyn_cast<DeclRefExpr>(expression->IgnoreParenImpCasts());
  return use ? use->getDecl() : nullptr;
}

bool isZero(const Expr* expression, const ASTContext& unit) {
  Expr::EvalResult result;
  return expression && expression->EvaluateAsInt(result, unit) && result.Val.getInt().isZero();
}

int usesOf(const ValueDecl* variable, const Stmt* statement) {
  int uses = 0;
  walk(statement, [&](const Stmt& part) {
    uses += isa<DeclRefExpr>(part) && cast<DeclRefExpr>(part).getDecl() == variable;
    return true;
  });
  return uses;
}

/// One loop, whose cursor is the pointer itself or an index. Every use of either must be accounted for.
class Walk {
 public:
  Walk(const ParmVarDecl& string, const Expr& test) : string_(string), unit_(string.getASTContext()) {
    const Expr* tested = test.IgnoreParenImpCasts();
    if (const auto* comparison = dyn_cast<BinaryOperator>(tested);
        comparison && comparison->getOpcode() == BO_NE && isZero(comparison->getRHS(), unit_)) {
      tested = comparison->getLHS()->IgnoreParenImpCasts();
    }
    if (const auto* assignment = dyn_cast<BinaryOperator>(tested); assignment && assignment->getOpcode() == BO_Assign &&
                                                                   !assignment->getType()->isFloatingType() &&
                                                                   variableIn(assignment->getLHS())) {
      tested = assignment->getRHS()->IgnoreParenImpCasts();
    }
    const auto* element = dyn_cast<ArraySubscriptExpr>(tested);
    cursor_ = element ? dyn_cast_if_present<VarDecl>(variableIn(element->getIdx())) : &string;
    testsCursor_ = cursor_ && read(*tested, true);
    stepsInTest_ = steps_ > 0;
  }

  bool covers(const Stmt& function, const Stmt* start, const Stmt* body, const Expr* step) {
    if (!testsCursor_ || !startsAtZero(start)) return false;
    const auto* block = dyn_cast<CompoundStmt>(body);
    for (const Stmt* statement : block ? ArrayRef(block->body_begin(), block->body_end()) : ArrayRef(body)) {
      visit(statement);
    }
    visit(step);
    // A test that steps leaves the cursor on a character that it has not seen, or past the end.
    return isPlain_ && steps_ == 1 && (!stepsInTest_ || reads_ == 1) && usesOf(&string_, &function) == stringUses_ &&
           (cursor_ == &string_ || usesOf(cursor_, &function) == indexUses_);
  }

 private:
  bool startsAtZero(const Stmt* start) {
    if (cursor_ == &string_) return true;
    if (isa<ParmVarDecl>(cursor_) || !cursor_->hasLocalStorage() || !cursor_->getType()->isIntegerType() ||
        unit_.getTypeSize(cursor_->getType()) < unit_.getTypeSize(unit_.IntTy)) {
      return false;
    }
    const auto* assignment = dyn_cast_if_present<BinaryOperator>(start);
    if (!assignment || assignment->getOpcode() != BO_Assign || variableIn(assignment->getLHS()) != cursor_) {
      return isZero(cursor_->getInit(), unit_);
    }
    ++indexUses_;
    return isZero(assignment->getRHS(), unit_);
  }

  /// Accounts for `expression` if it is `cursor++`, or as a whole statement `++cursor` too.
  bool step(const Expr& expression, bool isStatement) {
    const auto* unary = dyn_cast<UnaryOperator>(expression.IgnoreParenImpCasts());
    if (!unary || !unary->isIncrementOp() || variableIn(unary->getSubExpr()) != cursor_) return false;
    if (!isStatement && unary->isPrefix()) return false;
    ++steps_;
    ++(cursor_ == &string_ ? stringUses_ : indexUses_);
    return true;
  }

  /// Accounts for `object` if it is the character at the cursor.
  bool read(const Expr& object, bool mayStep) {
    if (const auto* element = dyn_cast<ArraySubscriptExpr>(object.IgnoreParens())) {
      if (variableIn(element->getBase()) != &string_ || variableIn(element->getIdx()) != cursor_) return false;
      ++indexUses_;
      ++stringUses_;
    } else {
      const auto* unary = dyn_cast<UnaryOperator>(object.IgnoreParens());
      if (!unary || unary->getOpcode() != UO_Deref || cursor_ != &string_) return false;
      if (variableIn(unary->getSubExpr()) == &string_) {
        ++stringUses_;
      } else if (!mayStep || !step(*unary->getSubExpr(), false)) {
        return false;
      }
    }
    ++reads_;
    return true;
  }

  void visit(const Stmt* statement) {
    if (const auto* whole = dyn_cast_if_present<Expr>(statement); whole && step(*whole, true)) return;
    bool mayRepeat = false;
    walk(statement, [&](const Stmt& part) {
      // A walk that can stop early may be given characters that have no terminator.
      isPlain_ &= !isa<BreakStmt, ReturnStmt, GotoStmt, IndirectGotoStmt, LabelStmt, LambdaExpr>(part);
      mayRepeat |= isa<ForStmt, WhileStmt, DoStmt, CXXForRangeStmt>(part);
      const auto* value = dyn_cast<ImplicitCastExpr>(&part);
      if (!value || value->getCastKind() != CK_LValueToRValue) return true;
      if (cursor_ != &string_ && variableIn(value) == cursor_) ++indexUses_;
      return !read(*value->getSubExpr(), !mayRepeat);
    });
  }

  const ParmVarDecl& string_;
  const ASTContext& unit_;
  const VarDecl* cursor_ = nullptr;
  int stringUses_ = 0;
  int indexUses_ = 0;
  int steps_ = 0;
  int reads_ = 0;
  bool testsCursor_ = false;
  bool stepsInTest_ = false;
  bool isPlain_ = true;
};

}  // namespace

bool walksString(const FunctionDecl& function, const ParmVarDecl& parameter) {
  const auto* body = dyn_cast<CompoundStmt>(function.getBody());
  if (!body || !parameter.getType()->isPointerType() || !parameter.getType()->getPointeeType()->isCharType()) {
    return false;
  }
  // Only a loop that runs once in every call.
  bool mayJump = false;
  walk(body, [&](const Stmt& part) { return !(mayJump |= isa<LabelStmt>(part)); });
  for (const Stmt* statement : body->body()) {
    if (mayJump) break;
    if (const auto* loop = dyn_cast<WhileStmt>(statement)) {
      if (Walk(parameter, *loop->getCond()).covers(*body, nullptr, loop->getBody(), nullptr)) return true;
    } else if (const auto* counted = dyn_cast<ForStmt>(statement); counted && counted->getCond()) {
      Walk candidate(parameter, *counted->getCond());
      if (candidate.covers(*body, counted->getInit(), counted->getBody(), counted->getInc())) return true;
    }
    walk(statement, [&](const Stmt& part) { return !(mayJump |= isa<ReturnStmt>(part)); });
  }
  return false;
}

}  // namespace memoize
