// Lowers whole functions: their parameters, and what constructors and destructors do besides their bodies.
#include "analysis/lower/Lower.h"
#include "analysis/lower/Lowering.h"
#include "analysis/models/Escapes.h"
#include "analysis/models/Models.h"
#include "clang/AST/ASTLambda.h"

namespace memoize {

using namespace clang;

const FunctionDecl& callOperatorFor(const CXXMethodDecl& invoker) {
  const CXXMethodDecl* callOperator = invoker.getParent()->getLambdaCallOperator();
  FunctionTemplateDecl* generic = callOperator->getDescribedFunctionTemplate();
  if (!generic) return *callOperator;
  void* position = nullptr;
  return *generic->findSpecialization(invoker.getTemplateSpecializationArgs()->asArray(), position);
}

const Body& LoweredProgram::body(FunctionId function) {
  if (const auto known = bodies_.find(function); known != bodies_.end()) return *known->second;
  auto lowered = std::make_unique<Body>(lower(function));
  return *(bodies_[function] = std::move(lowered));
}

Body LoweredProgram::lower(FunctionId function) {
  const bool showsEscapes = purpose() == Purpose::Escapes;
  if (const VarDecl* variable = initialisedBy(function)) {
    Body body = Lowering(*this, *variable).lowerInitialiser(*variable);
    if (showsEscapes) addEscapes(body, nullptr, *this);
    return body;
  }
  const FunctionDecl& declaration = declarationOf(function);
  const LibraryEntry* entry = libraryEntryOf(declaration);
  if (const FunctionDecl* definition = entry || isImportedInVain(function) ? nullptr : definitionOf(function)) {
    Body body = Lowering(*this, *definition).lower(*definition);
    if (showsEscapes) addEscapes(body, definition, *this);
    return body;
  }
  Builder builder(*this, declaration.getASTContext());
  if (showsEscapes && (!entry || entry->model == LibraryEntry::Impure)) {
    modelUnseenBody(builder, declaration, entry);
    return builder.finish();
  }
  modelBody(builder, declaration, entry);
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
    // These bear on every path, so where paths may be cut out they come first.
    const auto finish = [&] {
      checkIgnoredDirectives(definition);
      if (const auto* destructor = dyn_cast<CXXDestructorDecl>(&definition)) destroyMembers(*destructor);
    };
    if (isForGuards()) finish();
    statement(definition.getBody());
    if (!isForGuards()) finish();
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
    if (!isByAddress) out_.write(address, type, given);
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
      initialise(out_.member(self_, offsetOf(*nested)), nested->getType(), value, nested->getAnonField()->isBitField());
    } else if (const FieldDecl* member = initialiser->getMember()) {
      initialise(field(self_, *member), member->getType(), value, member->isBitField());
    } else if (initialiser->isDelegatingInitializer()) {
      initialise(self_, value->getType(), value);
    } else {
      const CXXRecordDecl* part = initialiser->getBaseClass()->getAsCXXRecordDecl();
      const std::int64_t offset = initialiser->isBaseVirtual() ? Offset::kAnywhere : offsetOfBase(record, *part);
      initialise(out_.offset(self_, {static_cast<std::int32_t>(offset), 0}), value->getType(), value);
    }
  }
  if (!record.isDynamicClass()) return;
  const Var table = out_.addressOf({Object::VTable, program_.idOf(record)});
  forEachSubobject(record, [&](const CXXRecordDecl& part, std::int64_t offset) {
    const Offset there{static_cast<std::int32_t>(offset), 0};
    if (part.isDynamicClass()) out_.write(out_.offset(self_, there), unit_.VoidPtrTy, out_.offset(table, there));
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

}  // namespace memoize
