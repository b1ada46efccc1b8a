#include "analysis/extents/Usage.h"

#include "analysis/ast/Shapes.h"
#include "analysis/extents/Walker.h"
#include "analysis/lower/Endings.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

/// Whether control can leave the loop's body, or skip its rest, other than by a throw.
bool hasJump(const Stmt* body, bool inInnerLoop = false, bool inSwitch = false) {
  if (!body || isa<LambdaExpr>(body)) return false;
  if (isa<ReturnStmt, GotoStmt, IndirectGotoStmt>(body)) return true;
  if (isa<BreakStmt>(body)) return !inInnerLoop && !inSwitch;
  const bool isLoop = isa<ForStmt, WhileStmt, DoStmt, CXXForRangeStmt>(body);
  return llvm::any_of(body->children(), [&](const Stmt* child) {
    return hasJump(child, inInnerLoop || isLoop, inSwitch || isa<SwitchStmt>(body));
  });
}

/// Whether the condition looks at data, as opposed to counters and sizes. One that does not may be a bounds check.
bool testsData(const Expr& condition, const Symbolic& symbolic) {
  bool seesData = false;
  bool seesCounter = false;
  walk(&condition, [&](const Stmt& part) {
    const auto* e = dyn_cast<Expr>(&part);
    const auto* overloaded = dyn_cast<CXXOperatorCallExpr>(&part);
    if (isa<ArraySubscriptExpr>(part) || (overloaded && overloaded->getOperator() == OO_Subscript)) {
      seesData = true;
      return false;
    }
    if (const auto* use = dyn_cast<DeclRefExpr>(&part)) {
      const auto bound = symbolic.frames.back().bindings.find(use->getDecl());
      seesCounter |= bound != symbolic.frames.back().bindings.end() && bound->second.number &&
                     !symbolic.isInvariant(*bound->second.number);
    }
    const auto* binary = dyn_cast<BinaryOperator>(&part);
    const auto* unary = dyn_cast<UnaryOperator>(&part);
    const Expr* tested = binary && binary->isComparisonOp()       ? binary->getLHS()
                         : unary && unary->getOpcode() == UO_LNot ? unary->getSubExpr()
                         : e == &condition                        ? e
                                                                  : nullptr;
    seesData |=
        (e && e->getType()->isFloatingType()) || (tested && tested->IgnoreParenImpCasts()->getType()->isPointerType());
    return true;
  });
  return seesData && !seesCounter;
}

bool hasExit(const Stmt* arm) { return contains<ReturnStmt, GotoStmt, ContinueStmt, BreakStmt, CXXThrowExpr>(arm); }

bool endsWithReturn(const Stmt* arm) {
  if (const auto* block = dyn_cast_if_present<CompoundStmt>(arm)) return endsWithReturn(block->body_back());
  const auto* e = dyn_cast_if_present<Expr>(arm);
  return isa_and_present<ReturnStmt>(arm) || (e && isa<CXXThrowExpr>(e->IgnoreImplicit()));
}

}  // namespace

Walker::Walker(const Place& place, const FunctionDecl& function, WholeProgram& program, Symbolic& symbolic,
               std::optional<Polynomial> count)
    : extent(symbolic),
      place_(place),
      unit_(function.getASTContext()),
      program_(program),
      symbolic_(symbolic),
      count_(std::move(count)) {
  body(function);
  usage.mayReadOld = !isUnderstood || readsOld_;
  usage.writesAll = isUnderstood && coversAll();
}

bool Walker::isInside(const Reference& r) const { return r.path.startsWith(place_.path); }

bool Walker::isRelated(const std::optional<Reference>& r) const {
  return r && (isInside(*r) || place_.path.startsWith(r->path));
}

/// Whether the place lies within the object itself, and not behind a pointer that the object holds.
bool Walker::contains(const Reference& r) const {
  return llvm::none_of(ArrayRef(place_.path.steps).drop_front(r.path.steps.size()), [](const FieldDecl* step) {
    return !step || step->getType()->isReferenceType() || isFlexibleArray(*step);
  });
}

bool Walker::coversAll() const {
  return state_.written.isEverything() || (count_ && state_.written.covers({0, *count_}, {}));
}

void Walker::touch(const Reference& r, bool reads, bool writes, const std::optional<Polynomial>& length) {
  if (!isInside(r) && !contains(r)) {
    isUnderstood = false;
    return;
  }
  const std::optional<Span> span = r.index && length ? std::optional(Span{*r.index, *length}) : std::nullopt;
  extent.add(span, loops_, state_.guards, state_.isCertain);
  if (reads && !coversAll() && !(span && state_.written.covers(*span, loops_))) {
    readsOld_ = true;
    usage.surelyReadsOld |= !sawWrite_ && state_.isCertain;
  }
  sawWrite_ |= writes;
  if (writes) writeEnds.push_back(span ? extreme(span->end(), loops_, true) : std::nullopt);
  if (writes && span && !r.isPartial && r.path.steps.size() <= place_.path.steps.size()) state_.written.add(*span);
}

/// Reads the subscripts within an expression that `Symbolic` has resolved.
void Walker::subscripts(const Expr& resolved) {
  for (const Stmt* child : resolved.children()) {
    const auto& operand = *cast<Expr>(child);
    if (operand.isPRValue() && operand.getType()->isIntegralOrEnumerationType()) {
      statement(&operand);
    } else {
      subscripts(operand);
    }
  }
}

void Walker::use(const Expr& target, bool reads, bool writes) {
  const std::optional<Reference> r = symbolic_.object(target);
  if (!r) return statement(&target);
  subscripts(target);
  if (isRelated(r)) touch(*r, reads, writes);
}

/// A pointer that is only tested or compared.
void Walker::inspect(const Expr& operand) {
  const Expr* value = operand.IgnoreParens();
  const auto* conversion = dyn_cast<ImplicitCastExpr>(value);
  if (conversion && llvm::is_contained({CK_PointerToBoolean, CK_BitCast}, conversion->getCastKind())) {
    return inspect(*conversion->getSubExpr());
  }
  return symbolic_.pointer(*value) ? subscripts(*value) : statement(value);
}

void Walker::expression(const Expr& e) {
  if (const auto* size = dyn_cast<UnaryExprOrTypeTraitExpr>(&e)) {
    if (size->isArgumentType()) bounds(size->getArgumentType());
    return;
  }
  if (const auto* call = dyn_cast<CallExpr>(&e)) return this->call(*call);
  if (const auto* construction = dyn_cast<CXXConstructExpr>(&e)) {
    return libraryCall(construction->getConstructor(), {construction->getArgs(), construction->getNumArgs()}, false);
  }
  if (const auto* choice = dyn_cast<ConditionalOperator>(&e))
    return branch(*choice->getCond(), choice->getTrueExpr(), choice->getFalseExpr());
  if (const auto* binary = dyn_cast<BinaryOperator>(&e)) {
    if (binary->getOpcode() == BO_LAnd) return branch(*binary->getLHS(), binary->getRHS(), nullptr, true);
    if (binary->getOpcode() == BO_LOr) return branch(*binary->getLHS(), nullptr, binary->getRHS(), true);
    if (binary->isAssignmentOp()) {
      statement(binary->getRHS());
      use(*binary->getLHS(), binary->isCompoundAssignmentOp(), true);
      return;
    }
    if (binary->isComparisonOp()) {
      inspect(*binary->getLHS());
      return inspect(*binary->getRHS());
    }
  }
  if (const auto* unary = dyn_cast<UnaryOperator>(&e)) {
    if (unary->isIncrementDecrementOp()) return use(*unary->getSubExpr(), true, true);
    if (unary->getOpcode() == UO_LNot) return inspect(*unary->getSubExpr());
  }
  if (isRelated(e.isGLValue() ? symbolic_.object(e) : symbolic_.pointer(e))) {
    isUnderstood = false;
    return;
  }
  if (const auto* conversion = dyn_cast<CastExpr>(&e)) {
    if (conversion->getCastKind() == CK_LValueToRValue) return use(*conversion->getSubExpr(), true, false);
    if (conversion->getCastKind() == CK_PointerToBoolean || conversion->getCastKind() == CK_ToVoid)
      return inspect(*conversion->getSubExpr());
  }
  if (const auto* name = dyn_cast<DeclRefExpr>(&e)) {
    const auto bound = symbolic_.frames.back().bindings.find(name->getDecl());
    isUnderstood &= bound == symbolic_.frames.back().bindings.end() || !isRelated(bound->second.pointer);
  }
  if (e.isGLValue() ? symbolic_.object(e) : symbolic_.pointer(e)) return subscripts(e);
  if (const auto* lambda = dyn_cast<LambdaExpr>(&e)) {
    for (const Expr* capture : lambda->capture_inits()) statement(capture);
    return;
  }
  // Arms that are not modelled, as in `a ?: b`, may not run.
  const Written before = state_.written;
  for (const Stmt* child : e.children()) statement(child);
  if (isa<BinaryConditionalOperator, ChooseExpr, GenericSelectionExpr, CXXNoexceptExpr, CXXTypeidExpr>(e))
    state_.written = before;
  if (isa<CXXThrowExpr>(e)) state_.written = Written::everything();
}

void Walker::body(const FunctionDecl& function) {
  const llvm::SaveAndRestore outer(atReturn_, Written::everything());
  for (const ParmVarDecl* parameter : function.parameters()) bounds(parameter->getOriginalType());
  statement(function.getBody());
  state_.written.intersect(atReturn_);
}

void Walker::bounds(QualType type) {
  forEachBound(unit_, type, [&](const Expr* size) { statement(size); });
}

void Walker::initialiser(const Symbolic::Binding& binding, const Expr& value) {
  return binding.pointer || binding.object ? subscripts(value) : statement(&value);
}

void Walker::statement(const Stmt* s) {
  if (!s || !isUnderstood) return;
  if (const auto* e = dyn_cast<Expr>(s)) return expression(*e->IgnoreParens());
  if (const auto* choice = dyn_cast<IfStmt>(s); choice && choice->getCond()) {
    statement(choice->getInit());
    statement(choice->getConditionVariableDeclStmt());
    return branch(*choice->getCond(), choice->getThen(), choice->getElse());
  }
  if (const auto* loop = dyn_cast<ForStmt>(s)) return forLoop(*loop);
  if (const auto* region = dyn_cast<CapturedStmt>(s)) return statement(region->getCapturedStmt());
  if (const auto* declarations = dyn_cast<DeclStmt>(s)) {
    for (const Decl* declaration : declarations->decls()) {
      if (const auto* alias = dyn_cast<TypedefNameDecl>(declaration)) bounds(alias->getUnderlyingType());
      const auto* variable = dyn_cast<VarDecl>(declaration);
      if (variable) bounds(variable->getType());
      if (!variable || !variable->getInit()) continue;
      Symbolic::Binding binding;
      if (!isa<DecompositionDecl>(variable) && variable->hasLocalStorage())
        binding = symbolic_.bind(*variable, *variable->getInit());
      initialiser(binding, *variable->getInit());
      if (variable->hasLocalStorage()) symbolic_.frames.back().bindings[variable] = std::move(binding);
    }
    return;
  }
  if (isa<CompoundStmt, AttributedStmt, ReturnStmt>(s)) {
    for (const Stmt* child : s->children()) {
      discarded_ = isa<ReturnStmt>(s) ? nullptr : child;
      statement(child);
    }
    if (isa<ReturnStmt>(s)) atReturn_.intersect(std::exchange(state_.written, Written::everything()));
    return;
  }
  if (isa<LabelStmt>(s)) {
    isUnderstood &= loops_.empty();
    state_ = {{}, {}, false};
    return statement(cast<LabelStmt>(s)->getSubStmt());
  }
  if (isa<BreakStmt, ContinueStmt>(s)) leftEarly_ = true;
  unordered(*s);
}

/// A statement whose parts may run in any order, any number of times.
void Walker::unordered(const Stmt& s) {
  if (isa<SwitchCase>(s)) state_ = atSwitch_;
  State before = state_;
  const llvm::SaveAndRestore outer(atSwitch_,
                                   isa<SwitchStmt>(s) ? State{before.written, before.guards, false} : atSwitch_);
  for (const Stmt* child : s.children()) {
    state_ = {before.written, before.guards, false};
    statement(child);
  }
  before.isCertain &= !hasJump(&s, !isa<SwitchCase>(s));
  state_ = std::move(before);
}

void Walker::branch(const Expr& condition, const Stmt* then, const Stmt* otherwise, bool armsAreTests) {
  inspect(condition);
  const std::optional<std::string> guard = symbolic_.condition(condition);
  const bool isBoundsCheck = !guard && !testsData(condition, symbolic_);
  const State before = state_;
  const auto run = [&](const Stmt* arm, bool holds) {
    state_ = before;
    state_.isCertain &= !isBoundsCheck;
    if (guard) state_.guards.push_back(holds ? *guard : "!(" + *guard + ")");
    if (meansNull(condition, holds)) state_.written = Written::everything();
    armsAreTests&& arm ? inspect(*cast<Expr>(arm)) : statement(arm);
    return state_;
  };
  const State first = run(then, true);
  const State second = run(otherwise, false);
  if (endsWithReturn(then) != endsWithReturn(otherwise)) {
    state_ = endsWithReturn(then) ? second : first;
    return;
  }
  state_ = {first.written, before.guards,
            before.isCertain && !((guard || isBoundsCheck) && (hasExit(then) || hasExit(otherwise)))};
  state_.written.intersect(second.written);
}

/// Whether the place does not exist when the condition has this value, because a pointer on the way is null.
bool Walker::meansNull(const Expr& condition, bool holds) {
  const Expr* tested = condition.IgnoreParens();
  if (const auto* conversion = dyn_cast<ImplicitCastExpr>(tested);
      conversion && llvm::is_contained({CK_PointerToBoolean, CK_BitCast}, conversion->getCastKind())) {
    return meansNull(*conversion->getSubExpr(), holds);
  }
  if (const auto* unary = dyn_cast<UnaryOperator>(tested); unary && unary->getOpcode() == UO_LNot) {
    return meansNull(*unary->getSubExpr(), !holds);
  }
  if (const auto* binary = dyn_cast<BinaryOperator>(tested); binary && binary->isEqualityOp()) {
    const bool isNull = binary->getRHS()->IgnoreParenCasts()->isNullPointerConstant(
                            unit_, Expr::NPC_NeverValueDependent) != Expr::NPCK_NotNull;
    return isNull && meansNull(*binary->getLHS(), holds == (binary->getOpcode() == BO_NE));
  }
  const std::optional<Reference> r = symbolic_.pointer(*tested);
  return !holds && r && place_.path.startsWith(r->path);
}

void Walker::forLoop(const ForStmt& loop) {
  statement(loop.getInit());
  const std::optional<CountedLoop> counted = symbolic_.countedLoop(loop);
  if (!counted) return unordered(loop);
  const Counter counter{symbolic_.newCounter(), counted->low, counted->high};
  symbolic_.frames.back().bindings[counted->counter] = {.number = Polynomial::of(counter.symbol)};
  const bool leavesEarly = hasJump(loop.getBody());
  State before = state_;

  loops_.push_back({counter.symbol, counter.low, counter.high + 1});  // The test runs once more than the body.
  statement(loop.getCond());
  loops_.back() = counter;
  state_.isCertain &= !leavesEarly;
  const llvm::SaveAndRestore outer(leftEarly_, false);
  statement(loop.getBody());
  loops_.pop_back();

  if (!leavesEarly && !leftEarly_) before.written.addLoop(state_.written, counter);
  state_ = std::move(before);
  symbolic_.frames.back().bindings[counted->counter] = {};
}

Usage usageOf(const Place& place, ArrayRef<Place> all, const FunctionDecl& function, WholeProgram& program,
              const Naming& naming, const Speller& speller) {
  Symbolic symbolic(function, naming, speller);
  const bool isArray = place.needsCount || (place.clause && !place.clause->extent.empty());
  std::optional<Polynomial> count = isArray ? std::nullopt : std::optional<Polynomial>(1);
  std::optional<std::string> spelled;
  if (place.needsCount) {
    const Walker measure(place, function, program, symbolic, std::nullopt);
    // The intercept measures a string before the call, so the function must leave its terminator where it is.
    const auto mayGrow = [&](const Path& string) {
      if (string != place.path) return llvm::any_of(all, [&](const Place& p) { return p.written && p.path == string; });
      const Polynomial length = symbolic.lengthOf({string}).value_or(0);
      return llvm::any_of(measure.writeEnds, [&](const auto& end) { return !end || !(length - *end).isNonNegative(); });
    };
    if (measure.isUnderstood && llvm::none_of(std::vector(symbolic.measuredStrings), mayGrow))
      spelled = measure.extent.spell(naming);
    if (spelled) count = measure.extent.bound();
  } else if (isArray) {
    count = symbolic.parse(place.clause->extent);
  }
  Usage usage;
  if (place.written) usage = Walker(place, function, program, symbolic, count).usage;
  usage.count = spelled;
  const std::optional<Polynomial> length = count && !place.written ? symbolic.lengthOf({place.path}) : std::nullopt;
  usage.isString = length && *count == *length + 1;
  return usage;
}

}  // namespace memoize
