// Lowers whole functions, statements and declarations.
#include "analysis/lower/Endings.h"
#include "analysis/lower/Lower.h"
#include "analysis/lower/Lowering.h"
#include "analysis/lower/Models.h"
#include "analysis/lower/OpenMp.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

bool isCompilerVersion(const Stmt& part, const ASTContext& unit) {
  if (!isa<IntegerLiteral>(part) || !part.getBeginLoc().isMacroID()) return false;
  const SourceLocation place = unit.getSourceManager().getSpellingLoc(part.getBeginLoc());
  if (!unit.getSourceManager().isWrittenInBuiltinFile(place)) return false;
  const StringRef text = unit.getSourceManager().getBufferData(unit.getSourceManager().getFileID(place));
  const StringRef macro = text.take_front(unit.getSourceManager().getFileOffset(place)).rsplit("#define ").second;
  return macro.starts_with("__GNU") || macro.starts_with("__GXX") || macro.starts_with("__clang");
}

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

}  // namespace

const FunctionDecl& callOperatorFor(const CXXMethodDecl& invoker) {
  const CXXMethodDecl* callOperator = invoker.getParent()->getLambdaCallOperator();
  FunctionTemplateDecl* generic = callOperator->getDescribedFunctionTemplate();
  if (!generic) return *callOperator;
  void* position = nullptr;
  return *generic->findSpecialization(invoker.getTemplateSpecializationArgs()->asArray(), position);
}

Body lowerDefinition(WholeProgram& program, const FunctionDecl& definition) {
  return Lowering(program, definition).lower(definition);
}

Body lowerInitialiser(WholeProgram& program, const VarDecl& variable) {
  return Lowering(program, variable).lowerInitialiser(variable);
}

Body lowerDeclaration(WholeProgram& program, const FunctionDecl& function, const LibraryEntry* entry) {
  Builder builder(program, function.getASTContext());
  const std::string call = "it calls " + quoted(qualifiedName(function));
  if (entry && entry->model == LibraryEntry::Effect) builder.fault(call + ", which " + entry->arguments.str());
  if (!entry) {
    builder.fault(call + (isLibrary(function) || function.getBuiltinID() ? ", which is not known to be pure"
                                                                         : ", whose definition cannot be seen"));
  }
  modelBody(builder, function, entry);
  return builder.finish();
}

const ValueDecl* originalOf(const FunctionDecl& function) {
  const ValueDecl* original = nullptr;
  bool hasTable = false;
  const auto consider = [&](const ValueDecl& declaration) {
    const RecordDecl* record = declaration.getType()->getAsRecordDecl();
    hasTable |= record && record->getIdentifier() && record->getName() == "memoize_table";
    if (!original && declaration.getIdentifier() && declaration.getName().starts_with("original_")) {
      original = &declaration;
    }
  };
  const IdentifierTable& names = function.getASTContext().Idents;
  if (names.find("memoize_table") == names.end() || isLibrary(function)) return nullptr;
  walk(function.getBody(), [&](const Stmt& part) {
    if (const auto* use = dyn_cast<DeclRefExpr>(&part)) consider(*use->getDecl());
    // In the generic lambda of call_with, the original has yet to be picked from its overloads.
    if (const auto* overloads = dyn_cast<UnresolvedLookupExpr>(&part)) {
      const auto plainType = [](const ParmVarDecl* p) { return p->getType().getCanonicalType().getUnqualifiedType(); };
      for (const NamedDecl* found : overloads->decls()) {
        const auto* candidate = dyn_cast<FunctionDecl>(found);
        if (candidate && std::ranges::equal(candidate->parameters(), function.parameters(), {}, plainType, plainType))
          consider(*candidate);
      }
    }
    const auto* declarations = dyn_cast<DeclStmt>(&part);
    const auto* variable = declarations ? dyn_cast<VarDecl>(*declarations->decl_begin()) : nullptr;
    if (!variable) return true;
    consider(*variable);
    return !lambdaOf(*variable);  // What a lambda declares is its own.
  });
  return hasTable ? original : nullptr;
}

Body Lowering::lower(const FunctionDecl& definition) {
  resultType_ = definition.getReturnType();
  bindParameters(definition);
  const auto* method = dyn_cast<CXXMethodDecl>(&definition);
  if (method && method->isLambdaStaticInvoker()) {
    out_.returns(out_.call(program_.idOf(callOperatorFor(*method)), parameters_));
  } else if (const ValueDecl* original = originalOf(definition)) {
    forwardTo(*original, definition);
  } else {
    if (const auto* constructor = dyn_cast<CXXConstructorDecl>(&definition)) constructMembers(*constructor);
    statement(definition.getBody());
    if (const auto* destructor = dyn_cast<CXXDestructorDecl>(&definition)) destroyMembers(*destructor);
  }
  return out_.finish();
}

Body Lowering::lowerInitialiser(const VarDecl& variable) {
  initialise(out_.parameter(kResultSlot), variable.getType(), variable.getInit());
  return out_.finish();
}

void Lowering::bindParameters(const FunctionDecl& function) {
  for (unsigned slot = 0; slot < kFirstArgument + function.getNumParams(); ++slot) {
    parameters_.push_back(out_.parameter(slot));
  }
  self_ = parameters_[kThisSlot];
  if (isLambdaCallOperator(&function)) {
    closure_ = self_;
    FieldDecl* capturedThis = nullptr;
    cast<CXXMethodDecl>(function).getParent()->getCaptureFields(captures_, capturedThis);
    if (capturedThis) {
      self_ = field(closure_, *capturedThis);
      if (capturedThis->getType()->isPointerType()) self_ = out_.load(self_, capturedThis->getType()->getPointeeType());
    }
  }
  for (const auto& [position, parameter] : llvm::enumerate(function.parameters())) {
    const QualType type = parameter->getType();
    const Var given = parameters_[kFirstArgument + position];
    const bool isByAddress = type->isReferenceType() || isAggregate(type);
    const Var address = isByAddress ? given : out_.local();
    variables_[parameter] = address;
    if (!isByAddress && holdsAddress(type)) out_.store(address, given);
    evaluateBounds(parameter->getOriginalType());
  }
  // A va_list may go to vsnprintf, which reads the strings in it.
  if (function.isVariadic()) out_.access(out_.index(out_.parameter(parameters_.size())), AccessKind::Read, 1);
}

void Lowering::forwardTo(const ValueDecl& original, const FunctionDecl& intercept) {
  if (const auto* sibling = dyn_cast<FunctionDecl>(&original)) {
    std::vector<Var> given = {parameters_[kResultSlot], 0};
    for (const auto& [position, parameter] : llvm::enumerate(intercept.parameters())) {
      if (parameter->getIdentifier()) given.push_back(parameters_[kFirstArgument + position]);
    }
    return out_.returns(out_.call(program_.idOf(*sibling), given));
  }
  const auto* closure = dyn_cast<VarDecl>(&original);
  if (!closure || !lambdaOf(*closure)) return statement(intercept.getBody());
  declare(*closure);
  out_.returns(out_.call(program_.idOf(*lambdaOf(*closure)), {parameters_[kResultSlot], variable(*closure)}));
}

void Lowering::constructMembers(const CXXConstructorDecl& constructor) {
  const CXXRecordDecl& record = *constructor.getParent();
  for (const FieldDecl* member : record.fields()) {
    if (isSentinel(*member)) out_.write(out_.member(self_, offsetOf(*member)), unit_.VoidPtrTy, out_.allocate());
  }
  for (const CXXCtorInitializer* initialiser : constructor.inits()) {
    const Expr* value = initialiser->getInit();
    if (const IndirectFieldDecl* nested = initialiser->getIndirectMember()) {
      initialise(out_.member(self_, offsetOf(*nested)), nested->getType(), value);
    } else if (const FieldDecl* member = initialiser->getMember()) {
      initialise(field(self_, *member), member->isBitField() ? unit_.CharTy : member->getType(), value);
    } else if (initialiser->isDelegatingInitializer()) {
      initialise(self_, value->getType(), value);
    } else {
      const CXXRecordDecl* part = initialiser->getBaseClass()->getAsCXXRecordDecl();
      const std::int64_t offset = initialiser->isBaseVirtual() ? Shift::kAnywhere : offsetOfBase(record, *part);
      initialise(out_.shift(self_, {static_cast<std::int32_t>(offset), 0}), value->getType(), value);
    }
  }
  if (!record.isDynamicClass()) return;
  const Var table = out_.take({Object::VTable, program_.idOf(record)});
  forEachSubobject(record, [&](const CXXRecordDecl& part, std::int64_t offset) {
    const Shift there{static_cast<std::int32_t>(offset), 0};
    if (part.isDynamicClass()) out_.write(out_.shift(self_, there), unit_.VoidPtrTy, out_.shift(table, there));
  });
}

void Lowering::destroyMembers(const CXXDestructorDecl& destructor) {
  const CXXRecordDecl& record = *destructor.getParent();
  if (record.isUnion()) return;
  out_.location = destructor.getLocation();
  for (const FieldDecl* member : record.fields()) {
    if (!member->isAnonymousStructOrUnion() && member->getType().isDestructedType()) {
      destroy(field(self_, *member), member->getType());
    }
  }
  for (const CXXBaseSpecifier& part : record.bases()) destroy(base(self_, record, part), part.getType());
}

void Lowering::statement(const Stmt* statement) {
  if (!statement) return;
  if (const auto* expression = dyn_cast<Expr>(statement)) return static_cast<void>(emit(expression));
  out_.location = statement->getBeginLoc();
  if (const auto* declarations = dyn_cast<DeclStmt>(statement)) {
    for (const Decl* declaration : declarations->decls()) declare(*declaration);
  } else if (const auto* exit = dyn_cast<ReturnStmt>(statement)) {
    const Expr* value = exit->getRetValue();
    if (value && isAggregate(resultType_)) return initialise(parameters_[kResultSlot], resultType_, value);
    out_.returns(emit(value));
  } else if (const auto* choice = dyn_cast<IfStmt>(statement)) {
    branch(*choice);
  } else if (const auto* caught = dyn_cast<CXXCatchStmt>(statement)) {
    handler(*caught);
  } else if (const auto* region = dyn_cast<CapturedStmt>(statement)) {
    this->statement(region->getCapturedStmt());
  } else if (const auto* assembly = dyn_cast<AsmStmt>(statement)) {
    this->assembly(*assembly);
  } else if (isa<CoroutineBodyStmt>(statement)) {
    out_.fault("it runs a coroutine");
  } else if (const auto* steps = dyn_cast<CompoundStmt>(statement)) {
    block(*steps);
  } else {
    forEachClauseCode(*statement, [&](const Stmt* code) { this->statement(code); });
    for (const Stmt* child : statement->children()) this->statement(child);
  }
}

// A call that ends the program is never cached, so what it does on the way, such as printing a message, always happens.
void Lowering::block(const CompoundStmt& block) {
  ArrayRef<const Stmt*> steps(block.body_begin(), block.body_end());
  if (!program_.followsExits() && endsProgram(block.body_back())) {
    const ArrayRef<const Stmt*> kept = stepsThatMayEscape(steps);
    if (llvm::any_of(steps.drop_front(kept.size()), [&](const Stmt* step) { return mayThrow(step, unit_); }))
      out_.mustNotBeCaught();
    steps = kept;
  }
  for (const Stmt* step : steps) statement(step);
}

void Lowering::assembly(const AsmStmt& assembly) {
  if (!isVectorLibrary_) out_.fault("it uses inline assembly");
  for (const Stmt* child : assembly.children()) {
    const auto& operand = *cast<Expr>(child);
    const Var value = emit(&operand);
    if (!isVectorLibrary_) out_.access(value, AccessKind::Address);
    if (isVectorLibrary_ && operand.isGLValue()) out_.read(value, operand.getType());
  }
}

void Lowering::branch(const IfStmt& branch) {
  if (branch.isConsteval()) return statement(branch.isNegatedConsteval() ? branch.getThen() : branch.getElse());
  statement(branch.getInit());
  statement(branch.getConditionVariableDeclStmt());
  const std::optional<bool> taken = fold(*branch.getCond(), {branch.getThen(), branch.getElse()});
  if (!taken) emit(branch.getCond());
  if (taken.value_or(true)) statement(branch.getThen());
  if (!taken.value_or(false)) statement(branch.getElse());
}

std::optional<bool> Lowering::fold(const Expr& condition, std::initializer_list<const Stmt*> arms) {
  Expr::EvalResult result;
  if (!condition.getType()->isIntegralOrEnumerationType() || !condition.EvaluateAsInt(result, unit_)) return {};
  if (llvm::any_of(arms, contains<LabelStmt, SwitchCase>)) return {};
  // Whether something is a compile-time constant depends on the compiler and on its optimiser.
  bool asksCompiler = false;
  walk(&condition, [&](const Stmt& part) {
    const auto* call = dyn_cast<CallExpr>(&part);
    asksCompiler |= (call && call->isUnevaluatedBuiltinCall(unit_)) || (!inLibrary_ && isCompilerVersion(part, unit_));
    return true;
  });
  return asksCompiler ? std::nullopt : std::optional(result.Val.getInt().getBoolValue());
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
    initialise(address, type, declared->getInit());
    out_.location = declared->getLocation();
    destroy(address, type);
    if (const auto* cleanup = declared->getAttr<CleanupAttr>()) {
      out_.call(program_.idOf(*cleanup->getFunctionDecl()), {0, 0, address});
    }
    if (declared->hasAttr<AsmLabelAttr>()) out_.fault("it uses a named register");
  }
  if (const auto* decomposition = dyn_cast<DecompositionDecl>(declared)) {
    for (const BindingDecl* binding : decomposition->bindings()) {
      if (const VarDecl* holder = binding->getHoldingVar()) declare(*holder);
    }
  }
}

void Lowering::declareStatic(const VarDecl& variable) {
  if (!variable.isStaticLocal() || isStaticallyInitialised(variable)) return;
  walk(variable.getInit(), [&](const Stmt& part) {
    const auto* use = dyn_cast<DeclRefExpr>(&part);
    const bool usesLocal = use && !use->isNonOdrUse() && variables_.contains(use->getDecl());
    if (!inLibrary_ && (usesLocal || isa<CXXThisExpr>(part))) {
      out_.fault("the first call decides the value of the static variable " + quoted(variable.getName()));
    }
    return true;
  });
  // It runs once, in a call that is a miss. Readers see the global, so the value only needs a place to escape to.
  initialise(out_.take({Object::Thrown}), variable.getType(), variable.getInit());
}

void Lowering::handler(const CXXCatchStmt& handler) {
  if (!inLibrary_) out_.catches();
  if (const VarDecl* caught = handler.getExceptionDecl()) {
    const Var thrown = out_.take({Object::Thrown});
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
  forEachBound(unit_, type, [&](const Expr* size) { emit(size); });
}

}  // namespace memoize
