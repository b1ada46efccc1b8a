#include "analysis/plan/Usage.h"

#include "analysis/lower/Lower.h"
#include "analysis/plan/Extent.h"
#include "analysis/plan/Shapes.h"
#include "analysis/plan/Written.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

constexpr std::size_t kDeepestCallee = 5;
constexpr int kMostCallees = 64;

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

class Walker {
 public:
  Walker(const Place& place, const FunctionDecl& function, WholeProgram& program, Symbolic& symbolic,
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

  Usage usage;
  Extent extent;
  bool isUnderstood = true;
  std::vector<std::optional<Polynomial>> writeEnds;  ///< Past the last element of each write.

 private:
  struct State {
    Written written;
    std::vector<std::string> guards;
    bool isCertain = true;
  };

  // Accesses.

  [[nodiscard]] bool isInside(const Reference& r) const { return r.path.startsWith(place_.path); }
  [[nodiscard]] bool isRelated(const std::optional<Reference>& r) const {
    return r && (isInside(*r) || place_.path.startsWith(r->path));
  }
  /// Whether the place lies within the object itself, and not behind a pointer that the object holds.
  [[nodiscard]] bool contains(const Reference& r) const {
    return llvm::none_of(ArrayRef(place_.path.steps).drop_front(r.path.steps.size()), [](const FieldDecl* step) {
      return !step || step->getType()->isReferenceType() || isFlexibleArray(*step);
    });
  }
  [[nodiscard]] bool coversAll() const {
    return state_.written.isEverything() || (count_ && state_.written.covers({0, *count_}, {}));
  }

  void touch(const Reference& r, bool reads, bool writes, const std::optional<Polynomial>& length = 1) {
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
  void subscripts(const Expr& resolved) {
    for (const Stmt* child : resolved.children()) {
      const auto& operand = *cast<Expr>(child);
      if (operand.isPRValue() && operand.getType()->isIntegralOrEnumerationType()) {
        statement(&operand);
      } else {
        subscripts(operand);
      }
    }
  }

  void use(const Expr& target, bool reads, bool writes) {
    const std::optional<Reference> r = symbolic_.object(target);
    if (!r) return statement(&target);
    subscripts(target);
    if (isRelated(r)) touch(*r, reads, writes);
  }

  /// A pointer that is only tested or compared.
  void inspect(const Expr& operand) {
    const Expr* value = operand.IgnoreParens();
    const auto* conversion = dyn_cast<ImplicitCastExpr>(value);
    if (conversion && llvm::is_contained({CK_PointerToBoolean, CK_BitCast}, conversion->getCastKind())) {
      return inspect(*conversion->getSubExpr());
    }
    return symbolic_.pointer(*value) ? subscripts(*value) : statement(value);
  }

  // Expressions.

  void expression(const Expr& e) {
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

  void call(const CallExpr& call) {
    const FunctionDecl* callee = call.getDirectCallee();
    const auto* method = dyn_cast_if_present<CXXMethodDecl>(callee);
    ArrayRef<const Expr*> arguments(call.getArgs(), call.getNumArgs());
    const Expr* object = nullptr;
    if (const auto* onMember = dyn_cast<CXXMemberCallExpr>(&call); onMember && method) {
      object = onMember->getImplicitObjectArgument();
    } else if (isa<CXXOperatorCallExpr>(call) && method && !method->isExplicitObjectMemberFunction()) {
      object = arguments.front();
      arguments = arguments.drop_front();
    } else if (!callee || method) {
      statement(call.getCallee());
    }
    if (!callee || call.isUnevaluatedBuiltinCall(unit_)) {
      for (const Expr* argument : callee ? ArrayRef<const Expr*>() : arguments) statement(argument);
    } else if (!enter(*callee, object, arguments)) {
      libraryCall(callee, arguments, &call == discarded_);
      if (object) methodCall(*method, *object);
    }
    if (callee && callee->isNoReturn()) state_.written = Written::everything();
  }

  /// Reads the body of a callee that is given a way to the place.
  bool enter(const FunctionDecl& callee, const Expr* object, ArrayRef<const Expr*> arguments) {
    const FunctionDecl* definition = nullptr;
    const auto* method = dyn_cast<CXXMethodDecl>(&callee);
    if (!callee.hasBody(definition) || isLibrary(*definition) || callee.isDefaulted() || originalOf(*definition) ||
        definition != program_.definitionOf(program_.idOf(callee)) || arguments.size() != definition->getNumParams() ||
        (method && (method->isVirtual() || method->getParent()->isLambda())) ||
        symbolic_.frames.size() > kDeepestCallee ||
        llvm::any_of(symbolic_.frames, [&](const Symbolic::Frame& frame) { return frame.function == definition; })) {
      return false;
    }
    Symbolic::Frame frame{definition, {}, {}};
    if (object)
      frame.self = object->getType()->isPointerType() ? symbolic_.pointer(*object) : symbolic_.object(*object);
    bool isGiven = isRelated(frame.self);
    for (const auto& [parameter, argument] : llvm::zip(definition->parameters(), arguments)) {
      const Symbolic::Binding& binding = frame.bindings[parameter] = symbolic_.bind(*parameter, *argument);
      isGiven |= isRelated(binding.pointer) || isRelated(binding.object);
    }
    if (!isGiven || ++calleesRead_ > kMostCallees) return false;

    if (object) frame.self ? subscripts(*object) : statement(object);
    for (const auto& [parameter, argument] : llvm::zip(definition->parameters(), arguments)) {
      initialiser(frame.bindings[parameter], *argument);
    }
    const State before = state_;
    symbolic_.frames.push_back(std::move(frame));
    body(*definition);
    symbolic_.frames.pop_back();
    state_ = {state_.written, before.guards, before.isCertain};
    return true;
  }

  void methodCall(const CXXMethodDecl& method, const Expr& object) {
    const std::optional<Reference> r =
        object.getType()->isPointerType() ? symbolic_.pointer(object) : symbolic_.object(object);
    const bool replaces = method.getOverloadedOperator() == OO_Equal ||
                          (method.getIdentifier() && (method.getName() == "clear" || method.getName() == "assign"));
    const bool isStandard = method.isTrivial() || method.getParent()->isInStdNamespace();
    if (!isRelated(r) || !isStandard || (!isInside(*r) && !method.isTrivial())) return statement(&object);
    subscripts(object);
    // A reference that it returns may be used later, but only to read what is read now or was written since.
    const bool resets =
        replaces && !method.getParent()->getName().ends_with("_array") && method.getParent()->getName() != "valarray";
    touch(*r, !resets, resets);
  }

  void libraryCall(const FunctionDecl* callee, ArrayRef<const Expr*> arguments, bool isDiscarded) {
    const LibraryEntry* entry = program_.libraryEntryOf(*callee);
    if (entry && entry->model == LibraryEntry::Exit) return;
    const bool isListed = entry && (entry->model == LibraryEntry::Listed || entry->model == LibraryEntry::Copy);
    const std::size_t bytes = isListed ? entry->arguments.find('n') : StringRef::npos;
    const bool givesEnd =
        isListed && entry->use(1) == 'e' &&
        !arguments[1]->IgnoreParenCasts()->isNullPointerConstant(unit_, Expr::NPC_NeverValueDependent);
    // Sources first, so that a copy onto itself counts as a read.
    for (unsigned i = arguments.size(); i-- > 0;) {
      const Expr* argument = beforeErasure(arguments[i]);
      const std::optional<Reference> r =
          argument->isGLValue() ? symbolic_.object(*argument) : symbolic_.pointer(*argument);
      if (!isRelated(r)) {
        statement(argument);
        continue;
      }
      subscripts(*argument);
      const char letter =
          isListed && (isDiscarded || !StringRef("0ijr").contains(entry->result)) && !givesEnd ? entry->use(i) : '?';
      const std::optional<Reference> first = i > 0 ? symbolic_.pointer(*arguments[i - 1]) : std::nullopt;
      if (argument->isGLValue() && argument->getType().isConstQualified() && !argument->getType()->isArrayType() &&
          (callee->isTrivial() || callee->getEnclosingNamespaceContext()->isStdNamespace()) &&
          !callee->getReturnType()->isPointerType()) {
        touch(*r, true, false);
      } else if (argument->isGLValue()) {
        isUnderstood = false;
      } else if (letter == 'o') {
        touch(*r, false, true);
      } else if (letter == 's' || takesString(*callee, i)) {
        const std::optional<Polynomial> length = symbolic_.lengthOf(*r);
        touch(*r, true, false, length ? std::optional(*length + 1) : std::nullopt);
      } else if (takesCharacters(*callee, i)) {
        touch(*r, true, false, symbolic_.number(*arguments[1]));
      } else if ((letter == 'r' || letter == 'w') && bytes < arguments.size()) {
        touch(*r, letter == 'r', letter == 'w',
              elementsIn(*arguments[bytes], argument->getType()->getPointeeType(), *r));
      } else if (first && first->path == r->path && first->index && r->index && !r->isPartial &&
                 isRangeAlgorithm(*callee) && i == 1) {
        const bool fills = callee->getIdentifier() && callee->getName() == "fill";
        subscripts(*arguments[--i]);
        touch(*first, !fills, fills, *r->index - *first->index);
      } else {
        isUnderstood = false;
      }
    }
  }

  static bool takesString(const FunctionDecl& callee, unsigned position) {
    const auto* constructor = dyn_cast<CXXConstructorDecl>(&callee);
    return constructor && position == 0 && constructor->getParent()->isInStdNamespace() &&
           constructor->getParent()->getName().starts_with("basic_string") &&
           constructor->getMinRequiredArguments() == 1 &&
           constructor->getParamDecl(0)->getType()->getPointeeType()->isCharType();
  }

  /// `std::string(pointer, count)`
  static bool takesCharacters(const FunctionDecl& callee, unsigned position) {
    const auto* constructor = dyn_cast<CXXConstructorDecl>(&callee);
    return constructor && position == 0 && constructor->getParent()->isInStdNamespace() &&
           constructor->getParent()->getName() == "basic_string" && constructor->getNumParams() > 1 &&
           constructor->getParamDecl(0)->getType()->isPointerType() &&
           constructor->getParamDecl(1)->getType()->isIntegerType();
  }

  /// Takes [first, last) and gives back no pointer into it.
  static bool isRangeAlgorithm(const FunctionDecl& callee) {
    const auto* constructor = dyn_cast<CXXConstructorDecl>(&callee);
    if (constructor)
      return constructor->getParent()->isInStdNamespace() && constructor->getParent()->getName() == "vector";
    return callee.isInStdNamespace() && callee.getIdentifier() &&
           llvm::is_contained(
               {"accumulate", "inner_product", "count", "count_if", "copy", "fill", "sort", "stable_sort", "reverse"},
               callee.getName());
  }

  std::optional<Polynomial> elementsIn(const Expr& bytes, QualType element, const Reference& r) {
    if (r.isPartial || r.path != place_.path) {
      isUnderstood = false;
      return std::nullopt;
    }
    const std::optional<Polynomial> total = symbolic_.number(bytes);
    return total ? total->dividedBy(element->isVoidType() ? 1 : unit_.getTypeSizeInChars(element).getQuantity())
                 : std::nullopt;
  }

  // Statements.

  void body(const FunctionDecl& function) {
    const llvm::SaveAndRestore outer(atReturn_, Written::everything());
    for (const ParmVarDecl* parameter : function.parameters()) bounds(parameter->getOriginalType());
    statement(function.getBody());
    state_.written.intersect(atReturn_);
  }

  void bounds(QualType type) {
    forEachBound(unit_, type, [&](const Expr* size) { statement(size); });
  }

  void initialiser(const Symbolic::Binding& binding, const Expr& value) {
    return binding.pointer || binding.object ? subscripts(value) : statement(&value);
  }

  void statement(const Stmt* s) {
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
  void unordered(const Stmt& s) {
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

  void branch(const Expr& condition, const Stmt* then, const Stmt* otherwise, bool armsAreTests = false) {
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

  static bool hasExit(const Stmt* arm) {
    bool found = false;
    walk(arm, [&](const Stmt& part) {
      return !(found |= isa<ReturnStmt, GotoStmt, ContinueStmt, BreakStmt, CXXThrowExpr>(part));
    });
    return found;
  }

  static bool endsWithReturn(const Stmt* arm) {
    if (const auto* block = dyn_cast_if_present<CompoundStmt>(arm)) return endsWithReturn(block->body_back());
    const auto* e = dyn_cast_if_present<Expr>(arm);
    return isa_and_present<ReturnStmt>(arm) || (e && isa<CXXThrowExpr>(e->IgnoreImplicit()));
  }

  /// Whether the place does not exist when the condition has this value, because a pointer on the way is null.
  bool meansNull(const Expr& condition, bool holds) {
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

  void forLoop(const ForStmt& loop) {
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

  const Place& place_;
  ASTContext& unit_;
  WholeProgram& program_;
  Symbolic& symbolic_;
  const std::optional<Polynomial> count_;
  State state_, atSwitch_;
  Written atReturn_;
  std::vector<Counter> loops_;
  const Stmt* discarded_ = nullptr;  ///< The latest statement, whose value goes nowhere.
  int calleesRead_ = 0;
  bool leftEarly_ = false;
  bool readsOld_ = false;
  bool sawWrite_ = false;
};

}  // namespace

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
