// The transcript of functions, variables and classes.
#include "analysis/ast/Shapes.h"
#include "analysis/fingerprint/Transcript.h"
#include "analysis/lower/Lower.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/RecordLayout.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

using namespace clang;

namespace {

std::vector<QualType> typeArgumentsOf(const CXXRecordDecl& record) {
  std::vector<QualType> types;
  const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(&record);
  for (const TemplateArgument& argument :
       instance ? instance->getTemplateArgs().asArray() : ArrayRef<TemplateArgument>()) {
    for (const TemplateArgument& one :
         argument.getKind() == TemplateArgument::Pack ? argument.pack_elements() : ArrayRef(argument)) {
      if (one.getKind() == TemplateArgument::Type) types.push_back(one.getAsType());
    }
  }
  return types;
}

}  // namespace

void Transcript::word(StringRef text) {
  hash_.update(std::to_string(text.size()) + ':');
  hash_.update(text);
}

void Transcript::number(std::uint64_t value) { hash_.update(std::to_string(value) + ';'); }

void Transcript::refer(const Decl* declaration) {
  if (!declaration) return word("none");
  if (const auto* generic = dyn_cast<FunctionTemplateDecl>(declaration)) declaration = generic->getTemplatedDecl();
  const auto [known, added] = numbers_.try_emplace(declaration->getCanonicalDecl(), numbers_.size());
  number(known->second);
  if (added) unwritten_.push_back(declaration);
}

void Transcript::clause(const FunctionDecl& function, const Clause& clause) {
  word(clause.name());
  word(spell(clause.subject));
  word(spell(clause.extent));
  for (ArrayRef<Word> words : clause.operands) {
    word(spell(words));
    while (!words.empty()) {
      const Word& next = words.front();
      if ((next.isName && !parameterNamed(function, next.text)) || (next.text == "::" && words.size() > 1)) {
        refer(takeName(function, words));
      } else {
        words = words.drop_front();
      }
    }
  }
}

llvm::Expected<std::string> Transcript::finish(const std::vector<std::string>& trusted) {
  trusted_ = trusted;
  for (; !unwritten_.empty() && !obstacle_; unwritten_.pop_front()) declaration(*unwritten_.front());
  if (obstacle_) return refuse(std::move(*obstacle_));
  if (catches_) word(messages_);
  return llvm::toHex(hash_.final<16>(), /*LowerCase=*/true);
}

void Transcript::declaration(const Decl& declared) {
  unit_ = &declared.getASTContext();
  if (const auto* routine = dyn_cast<FunctionDecl>(&declared)) return function(*routine);
  if (const auto* stored = dyn_cast<VarDecl>(&declared)) return variable(*stored);
  if (const auto* composite = dyn_cast<RecordDecl>(&declared)) return record(*composite);
  if (const auto* enumerator = dyn_cast<EnumConstantDecl>(&declared))
    return word(llvm::toString(enumerator->getInitVal(), 10));
  if (const auto* binding = dyn_cast<BindingDecl>(&declared)) return statement(binding->getBinding());
  if (const auto* alias = dyn_cast<TypedefNameDecl>(&declared)) return objectType(alias->getUnderlyingType());
  if (const auto* shadow = dyn_cast<UsingShadowDecl>(&declared)) return refer(shadow->getTargetDecl());
  if (const auto* field = dyn_cast<FieldDecl>(&declared)) {
    number(field->getFieldIndex());
    return refer(field->getParent());
  }
  if (const auto* nested = dyn_cast<IndirectFieldDecl>(&declared)) {
    for (const NamedDecl* step : nested->chain()) refer(step);
    return;
  }
  if (const auto* object = dyn_cast<TemplateParamObjectDecl>(&declared)) {
    return word(object->getValue().getAsString(*unit_, object->getType()));
  }
  word(declared.getDeclKindName());
  if (const auto* named = dyn_cast<NamedDecl>(&declared); named && !isa<LabelDecl>(named)) word(qualifiedName(*named));
}

void Transcript::function(const FunctionDecl& declared) {
  word("function");
  type(declared.getType());
  const FunctionDecl* found = nullptr;
  if (declared.isTemplated() || (!declared.hasBody() && declared.isTemplateInstantiation() && !isLibrary(declared))) {
    patternOf(declared).hasBody(found);  // Only a codec leads here: nothing has instantiated it yet.
  } else {
    found = program_.linker().definitionOf(declared);
    if (!found) declared.hasBody(found);
  }
  for (const FunctionDecl* marked : {&declared, found && &found->getASTContext() != unit_ ? found : nullptr}) {
    const Mark* mark = marked ? program_.linker().markOf(*marked) : nullptr;
    for (const Clause& one : mark ? ArrayRef(mark->clauses) : ArrayRef<Clause>()) {
      if (one.kind == Clause::Round || one.kind == Clause::Version) clause(*mark->function, one);
    }
  }
  if (found && found->getBody()) {
    // The linker may prefer a definition in another file.
    const bool isInlineOfC = !unit_->getLangOpts().CPlusPlus && found->isInlined() && found->isExternallyVisible() &&
                             !found->isInlineDefinitionExternallyVisible();
    if (isInlineOfC || found->hasAttr<WeakAttr>()) rivals(declared);
    return definition(*found);
  }
  if (const auto* alias = declared.getMostRecentDecl()->getAttr<AliasAttr>()) {
    for (const FunctionDecl* target : program_.linker().unitOf(*unit_).declarations.definitions) {
      if (!target->isTemplated() && program_.linker().symbolOf(*target) == alias->getAliasee()) refer(target);
    }
  }
  const bool hasSymbol = !declared.isTemplated() && !declared.isImplicit() && declared.isExternallyVisible();
  word(hasSymbol ? program_.linker().symbolOf(declared) : qualifiedName(declared));
  if (hasSymbol) rivals(declared);
}

void Transcript::definition(const FunctionDecl& function) {
  unit_ = &function.getASTContext();
  surroundings(function);
  for (const ParmVarDecl* parameter : function.parameters()) {
    refer(parameter);
    forEachBound(*unit_, parameter->getOriginalType(), [&](const Expr* size) { statement(size); });
  }
  const auto* method = dyn_cast<CXXMethodDecl>(&function);
  if (method && !method->isTemplated()) {
    refer(method->getParent());
    if (method->isLambdaStaticInvoker()) refer(&callOperatorFor(*method));
  }
  if (const auto* constructor = dyn_cast<CXXConstructorDecl>(&function)) {
    for (const CXXCtorInitializer* initialiser : constructor->inits()) {
      refer(initialiser->getAnyMember());
      statement(initialiser->getInit());
      destructorOf(initialiser->getInit()->getType());
    }
  }
  if (isa<CXXDestructorDecl>(function) && !function.isTemplated()) {
    forEachMember(*method->getParent(), [&](QualType member, auto... /*where*/) { destructorOf(member); });
    for (const CXXBaseSpecifier& base : method->getParent()->vbases()) destructorOf(base.getType());
    refer(cast<CXXDestructorDecl>(function).getOperatorDelete());
  }
  statement(function.getBody());
}

/// A file that is compiled twice gives a function several definitions. It must not matter which one is linked.
void Transcript::rivals(const FunctionDecl& function) {
  const std::string symbol = program_.linker().symbolOf(function);
  if (llvm::is_contained(rivalsAround_, symbol)) return;
  std::set<std::string> hashes;
  for (const FunctionDecl* rival : program_.linker().rivalDefinitionsOf(function)) {
    if (&rival->getASTContext() == &function.getASTContext()) continue;
    Transcript apart(program_, constants_);
    apart.rivalsAround_ = rivalsAround_;
    apart.rivalsAround_.push_back(symbol);
    apart.catches_ = true;
    apart.refer(rival);
    llvm::Expected<std::string> hash = apart.finish(trusted_);
    if (!hash) {
      obstacle_ = obstaclesOf(hash.takeError()).front();
      return;
    }
    hashes.insert(*hash);
  }
  for (const std::string& hash : hashes) word(hash);
  if (hashes.size() > 1 && !program_.isTrusted(program_.idOf(function), trusted_)) {
    obstacle_ = Obstacle{PersistenceObstacle{PersistenceObstacle::RivalDefinitions, qualifiedName(function)},
                         {{siteOf(function)}}};
  }
}

void Transcript::variable(const VarDecl& declared) {
  word(declared.hasGlobalStorage() ? "global" : "local");
  objectType(declared.getType());
  if (isa<ParmVarDecl>(declared)) return destructorOf(declared.getType());
  const VarDecl* own = nullptr;
  const Expr* value = declared.getAnyInitializer(own);
  if (!declared.hasGlobalStorage() || declared.isTemplated()) {
    // A lambda or a local class uses the constants around it without capturing them.
    if (value && (declared.isTemplated() || own->mightBeUsableInConstantExpressions(*unit_))) statement(value);
    return;
  }
  const bool isFixed = constants_.isFixedByCode(declared);
  if (const VarDecl* definition = isFixed ? program_.linker().definitionOf(declared) : nullptr) {
    unit_ = &definition->getASTContext();
    if (!isStaticallyInitialised(*definition)) build();
    return statement(definition->getInit());
  }
  // It is in the key, or trusted.
  word(declared.isStaticLocal() ? "" : qualifiedName(declared));
  if (value && !declared.isExternallyVisible() && isStaticallyInitialised(declared)) statement(value);
  const bool seemsConstant =
      !isFixed && !isLibrary(declared) && (isImmutable(declared) || constants_.isEffectivelyConst(declared));
  if (seemsConstant && !rivalsAround_.empty()) {
    obstacle_ = Obstacle{PersistenceObstacle{PersistenceObstacle::RivalReadsGlobal, qualifiedName(declared)},
                         {{siteOf(declared)}}};
  }
}

void Transcript::record(const RecordDecl& declared) {
  const RecordDecl* record = declared.getDefinition();
  word(declared.isUnion() ? "union" : "class");
  if (!record || record->isDependentType()) return word(qualifiedName(declared));
  const ASTRecordLayout& layout = unit_->getASTRecordLayout(record);
  type(typeOf(*record));
  number(layout.getSize().getQuantity());
  number(layout.getAlignment().getQuantity());
  for (const FieldDecl* field : record->fields()) {
    word(field->getName());
    objectType(field->getType());
    number(layout.getFieldOffset(field->getFieldIndex()));
    number(widthOf(*field));
  }
  const auto* rich = dyn_cast<CXXRecordDecl>(record);
  if (!rich) return;
  for (const CXXBaseSpecifier& base : rich->bases()) {
    objectType(base.getType());
    number(base.getAccessSpecifier() == AS_public);
    base.isVirtual() ? word("virtual") : number(offsetOfBase(*rich, *base.getType()->getAsCXXRecordDecl()));
  }
  for (const CXXMethodDecl* method : rich->methods()) {
    if (method->isVirtual()) refer(method);
  }
  for (const LambdaCapture& capture :
       rich->isLambda() ? rich->captures() : CXXRecordDecl::capture_const_range(nullptr, nullptr)) {
    refer(capture.capturesVariable() ? capture.getCapturedVar() : nullptr);
  }
  for (const QualType argument : typeArgumentsOf(*rich)) objectType(argument);
  codec(*rich);
}

/// A codec decides what a key holds and what a value means. It is a template, so it may call any member.
void Transcript::codec(const CXXRecordDecl& record) {
  const auto writers = freeFunctionsFor(record, "memoize_write");
  if (writers.empty()) return;
  for (const FunctionDecl* half : writers) refer(half);
  for (const FunctionDecl* half : freeFunctionsFor(record, "memoize_read")) refer(half);
  llvm::DenseSet<const Decl*> seen;
  members(typeOf(record), seen);
}

/// Those of the user's classes that the type is made of.
void Transcript::members(QualType type, llvm::DenseSet<const Decl*>& seen) {
  const Type* element = type->getBaseElementTypeUnsafe();
  if (element->isPointerType() || element->isReferenceType()) return members(element->getPointeeType(), seen);
  const CXXRecordDecl* record = element->getAsCXXRecordDecl();
  if (record) record = record->getDefinition();
  if (!record || !seen.insert(record).second) return;
  for (const QualType argument : typeArgumentsOf(*record)) members(argument, seen);
  if (isLibrary(*record)) return;
  for (const Decl* member : record->decls()) {
    if ((member->getAsFunction() && !member->isImplicit()) || isa<VarDecl>(member)) refer(member);
  }
  forEachMember(*record, [&](QualType part, auto... /*where*/) { members(part, seen); });
}

void Transcript::destructorOf(QualType type) {
  const CXXRecordDecl* record =
      type.isNull() || type->isDependentType() ? nullptr : type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  if (record && record->hasDefinition() && !record->hasTrivialDestructor()) refer(record->getDestructor());
}

}  // namespace memoize
