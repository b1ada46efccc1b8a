// Lowers statements and declarations.
#include "analysis/ast/Growth.h"
#include "analysis/ast/References.h"
#include "analysis/lower/Endings.h"
#include "analysis/lower/Lowering.h"
#include "analysis/lower/OpenMp.h"
#include "clang/AST/Attr.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

/// Streams and C functions are taken not to throw.
bool mayThrow(const Stmt* block, const ASTContext& unit) {
  bool found = false;
  walk(unit.getLangOpts().CXXExceptions ? block : nullptr, [&](const Stmt& part) {
    const auto* call = dyn_cast<CallExpr>(&part);
    const auto* construction = dyn_cast<CXXConstructExpr>(&part);
    if (!call && !construction) return true;
    const FunctionDecl* callee = call ? call->getDirectCallee() : construction->getConstructor();
    const bool isQuiet =
        callee &&
        (callee->isTrivial() || callee->getBuiltinID() != 0 || callee->getExceptionSpecType() == EST_BasicNoexcept ||
         (isLibrary(*callee) && (callee->isExternC() || callee->getOverloadedOperator() == OO_LessLess)));
    found |= !isQuiet;
    return true;
  });
  return found;
}

bool hasDefault(const SwitchStmt& choice) {
  const SwitchCase* one = choice.getSwitchCaseList();
  while (one && !isa<DefaultStmt>(one)) one = one->getNextSwitchCase();
  return one != nullptr;
}

}  // namespace

void Lowering::statement(const Stmt* statement) {
  if (!statement) return;
  if (const auto* expression = dyn_cast<Expr>(statement)) return discard(expression);
  out_.location = statement->getBeginLoc();
  if (const auto* declarations = dyn_cast<DeclStmt>(statement)) {
    for (const Decl* declaration : declarations->decls()) declare(*declaration);
  } else if (const auto* region = dyn_cast<CapturedStmt>(statement)) {
    this->statement(region->getCapturedStmt());
  } else if (const auto* assembly = dyn_cast<AsmStmt>(statement)) {
    this->assembly(*assembly);
  } else if (const auto* steps = dyn_cast<CompoundStmt>(statement)) {
    block(*steps);
  } else if (isDirective(*statement)) {
    directive(*statement);
  } else if (isa<CoroutineBodyStmt>(statement)) {
    out_.effect(Effect::Coroutine);
  } else if (!controlFlow(*statement)) {
    if (!isa<NullStmt, AttributedStmt>(statement)) out_.effect(Effect::NotUnderstood, statement->getStmtClassName());
    for (const Stmt* child : statement->children()) this->statement(child);
  }
}

void Lowering::point(Body::Point::Kind kind, const void* node) {
  if (isForGuards() && !inLibrary_ && node && points_ == Points::Anywhere) out_.add(Body::Point{kind, node});
}

void Lowering::arm(const Stmt* statement) {
  point(isa_and_present<DeclStmt>(statement) ? Body::Point::InBlock : Body::Point::Arm, statement);
  this->statement(statement);
}

void Lowering::discard(const Expr* expression) {
  discarded_ = expression ? expression->IgnoreParenCasts() : nullptr;
  emit(expression);
  discarded_ = nullptr;
}

/// Returns false for a statement of any other kind.
bool Lowering::controlFlow(const Stmt& s) {
  if (const auto* choice = dyn_cast<IfStmt>(&s)) {
    branch(*choice);
  } else if (const auto* counted = dyn_cast<ForStmt>(&s)) {
    statement(counted->getInit());
    loop(s, counted->getConditionVariableDeclStmt(), counted->getCond(), {counted->getBody()}, counted->getInc());
  } else if (const auto* repeated = dyn_cast<WhileStmt>(&s)) {
    loop(s, repeated->getConditionVariableDeclStmt(), repeated->getCond(), {repeated->getBody()}, nullptr);
  } else if (const auto* once = dyn_cast<DoStmt>(&s)) {
    loop(s, nullptr, once->getCond(), {once->getBody()}, nullptr, false);
  } else if (const auto* range = dyn_cast<CXXForRangeStmt>(&s)) {
    statement(range->getInit());
    for (const Stmt* start : {range->getRangeStmt(), range->getBeginStmt(), range->getEndStmt()}) statement(start);
    loop(s, nullptr, range->getCond(), {range->getLoopVarStmt(), range->getBody()}, range->getInc());
  } else if (const auto* cases = dyn_cast<SwitchStmt>(&s)) {
    statement(cases->getInit());
    statement(cases->getConditionVariableDeclStmt());
    emit(cases->getCond());
    out_.add(Body::Switch{out_.nested([&] { statement(cases->getBody()); }), hasDefault(*cases)});
  } else if (const auto* one = dyn_cast<SwitchCase>(&s)) {
    out_.add(Body::Case{});
    arm(one->getSubStmt());
  } else if (const auto* label = dyn_cast<LabelStmt>(&s)) {
    out_.add(Body::Label{labelName(*label->getDecl())});
    arm(label->getSubStmt());
  } else if (const auto* attempt = dyn_cast<CXXTryStmt>(&s)) {
    Body::Try step{out_.nested([&] { statement(attempt->getTryBlock()); }), {}};
    for (unsigned i = 0; i < attempt->getNumHandlers(); ++i)
      step.handlers.push_back(out_.nested([&] { handler(*attempt->getHandler(i)); }));
    out_.add(std::move(step));
  } else if (const auto* leave = dyn_cast<ReturnStmt>(&s)) {
    const bool isInPlace = isAggregate(resultType_);
    if (isInPlace) initialise(parameters_[kResultSlot], resultType_, leave->getRetValue());
    out_.returns(isInPlace ? 0 : emit(leave->getRetValue()));
  } else if (const auto* jump = dyn_cast<GotoStmt>(&s)) {
    out_.jump(Body::Jump::Goto, labelName(*jump->getLabel()));
  } else if (const auto* computed = dyn_cast<IndirectGotoStmt>(&s)) {
    emit(computed->getTarget());
    out_.jump(Body::Jump::Goto);
  } else if (isa<BreakStmt, ContinueStmt>(s)) {
    out_.jump(isa<BreakStmt>(s) ? Body::Jump::Break : Body::Jump::Continue);
  } else {
    return false;
  }
  return true;
}

void Lowering::loop(const Stmt& whole, const Stmt* declaration, const Expr* test,
                    std::initializer_list<const Stmt*> body, const Expr* step, bool testsFirst) {
  Body::Loop loop;
  loop.testsFirst = testsFirst;
  loop.isChoice = isForGuards() && !inLibrary_ && catchesUp(whole);
  const auto lowerTest = [&] {
    statement(declaration);
    loop.condition = test ? emit(test) : out_.integer(1);
  };
  if (testsFirst) loop.test = out_.nested(lowerTest);
  loop.step = out_.nested([&] { discard(step); });
  loop.body = out_.nested([&] {
    point(Body::Point::Arm, std::data(body)[body.size() - 1]);
    for (const Stmt* part : body) statement(part);
  });
  if (!testsFirst) loop.test = out_.nested(lowerTest);
  out_.add(std::move(loop));
}

Var Lowering::labelName(const LabelDecl& label) {
  Var& name = labels_[&label];
  if (name == 0) name = out_.newVariable();
  return name;
}

// A call that ends the program is never cached, so what it does on the way, such as printing a message, always happens.
void Lowering::block(const CompoundStmt& block) {
  ArrayRef<const Stmt*> steps(block.body_begin(), block.body_end());
  const bool isCut = !program_.followsExits() && endsProgram(block.body_back());
  if (isCut) {
    const ArrayRef<const Stmt*> kept = stepsThatMayEscape(steps);
    if (llvm::any_of(steps.drop_front(kept.size()), [&](const Stmt* step) { return mayThrow(step, unit_); }))
      out_.mustNotBeCaught();
    steps = kept;
  }
  // In C89 no statement may come before a declaration.
  bool mayPrecede = unit_.getLangOpts().CPlusPlus;
  while (!steps.empty()) {
    const Stmt* step = steps.front();
    steps = steps.drop_front();
    mayPrecede |= !isa<DeclStmt>(step);
    if (mayPrecede) point(Body::Point::InBlock, step);
    if (isForGuards() && !steps.empty() && onlyMattersAfter(*step, *steps.front(), unit_)) {
      branch(cast<IfStmt>(*step), steps.front());
      steps = steps.drop_front();
    } else {
      statement(step);
    }
  }
  if (isCut) exit();
}

void Lowering::exit() {
  if (!inLibrary_) out_.mayNotReturn();
  out_.jump(Body::Jump::Exit);
}

void Lowering::assembly(const AsmStmt& assembly) {
  if (!isVectorLibrary_) out_.effect(Effect::Assembly);
  for (const Stmt* child : assembly.children()) {
    const auto& operand = *cast<Expr>(child);
    const Var value = emit(&operand);
    if (!isVectorLibrary_) out_.access(value, AccessKind::Address);
    if (isVectorLibrary_ && operand.isGLValue()) out_.read(value, operand.getType());
  }
}

/// `endOfArm` is lowered as if it stood at the end of the first arm. The condition must then be no constant.
void Lowering::branch(const IfStmt& branch, const Stmt* endOfArm) {
  if (branch.isConsteval()) return statement(branch.isNegatedConsteval() ? branch.getThen() : branch.getElse());
  statement(branch.getInit());
  statement(branch.getConditionVariableDeclStmt());
  const std::optional<bool> taken = fold(*branch.getCond(), {branch.getThen(), branch.getElse()});
  if (taken) return statement(*taken ? branch.getThen() : branch.getElse());
  const Var condition = emit(branch.getCond());
  const llvm::SaveAndRestore inBranch(points_, points_ == Points::Nowhere ? points_ : Points::Anywhere);
  out_.choice(
      condition,
      [&] {
        arm(branch.getThen());
        statement(endOfArm);
      },
      [&] { arm(branch.getElse()); });
}

bool Lowering::endsProgram(const Stmt* statement) {
  return alwaysEnds(statement, [&](const Expr& expression) -> std::optional<bool> {
    const auto* call = dyn_cast<CallExpr>(&expression);
    const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
    const LibraryEntry* entry = callee && callee->isNoReturn() ? program_.libraryEntryOf(*callee) : nullptr;
    return entry ? std::optional(entry->model == LibraryEntry::Exit) : std::nullopt;
  });
}

void Lowering::declare(const Decl& declaration) {
  if (const auto* alias = dyn_cast<TypedefNameDecl>(&declaration)) evaluateBounds(alias->getUnderlyingType());
  const auto* declared = dyn_cast<VarDecl>(&declaration);
  if (!declared) return;
  out_.location = declared->getLocation();
  const QualType type = declared->getType();
  if (declared->hasGlobalStorage()) {
    declareStatic(*declared);
  } else if (type->isReferenceType()) {
    const Var bound = emit(declared->getInit());
    variables_[declared] = bound;
  } else {
    evaluateBounds(type);
    const Var address = variable(*declared);
    if (!declared->getInit() || isAggregate(type)) out_.access(address, AccessKind::Write, dataSize(unit_, type));
    initialise(address, type, declared->getInit());
    out_.location = declared->getLocation();
    destroy(address, type);
    if (const auto* cleanup = declared->getAttr<CleanupAttr>()) {
      out_.callLater(program_.idOf(*cleanup->getFunctionDecl()), {0, 0, address});
    }
    if (declared->hasAttr<AsmLabelAttr>()) out_.effect(Effect::NamedRegister);
  }
  if (const auto* decomposition = dyn_cast<DecompositionDecl>(declared)) {
    for (const BindingDecl* binding : decomposition->bindings()) {
      if (const VarDecl* holder = binding->getHoldingVar()) declare(*holder);
    }
  }
}

void Lowering::declareStatic(const VarDecl& variable) {
  if (!variable.isStaticLocal() || isStaticallyInitialised(variable)) return;
  // It runs once, in a call that is a miss. Readers see the global, so the value only needs a place to escape to.
  out_.choice(0, [&] {
    point(Body::Point::FirstPass, &variable);
    if (!inLibrary_ && dependsOnCall(variable.getInit()))
      out_.effect(Effect::FirstCallDecides, variable.getNameAsString());
    initialise(out_.addressOf({Object::Thrown}), variable.getType(), variable.getInit());
  });
}

void Lowering::handler(const CXXCatchStmt& handler) {
  out_.location = handler.getBeginLoc();
  point(Body::Point::Arm, handler.getHandlerBlock());
  // What leads up to a throw is cut out of a guarded body, so a call that catches anything is not stored.
  if (!inLibrary_) isForGuards() ? out_.effect(Effect::Catches) : out_.catches();
  if (const VarDecl* caught = handler.getExceptionDecl()) {
    const Var thrown = out_.addressOf({Object::Thrown});
    const QualType type = caught->getType();
    if (type->isReferenceType()) {
      variables_[caught] = thrown;
    } else {
      walk(caught->getInit(), [&](const Stmt& part) {
        if (const auto* source = dyn_cast<OpaqueValueExpr>(&part)) opaque_[source] = thrown;
        return true;
      });
      if (!caught->getInit()) out_.copy(variable(*caught), thrown, type);
      declare(*caught);
    }
  }
  const llvm::SaveAndRestore inside(handlerDepth_, handlerDepth_ + 1);
  statement(handler.getHandlerBlock());
}

void Lowering::evaluateBounds(QualType type) {
  forEachBound(unit_, type, [&](const Expr* size) {
    const Var bound = emit(size);
    bounds_[size] = bound;
  });
}

}  // namespace memoize
