#include "analysis/ast/Naming.h"

#include "clang/AST/Attr.h"
#include "clang/AST/DeclFriend.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/QualTypeNames.h"
#include "clang/AST/Stmt.h"
#include "clang/Basic/SourceManager.h"
#include "marks/Declarations.h"

namespace memoize {

using namespace clang;

namespace {

const NamedDecl* declarationIn(const DeclContext& scope, const IdentifierInfo& name) {
  if (scope.isTransparentContext()) return nullptr;
  if (!scope.isLookupContext()) {
    for (const Decl* local : scope.decls()) {
      if (isa<NamedDecl>(local) && cast<NamedDecl>(local)->getIdentifier() == &name) return cast<NamedDecl>(local);
    }
    return nullptr;
  }
  if (const auto found = scope.lookup(&name); !found.empty()) return found.front();
  if (const auto* record = dyn_cast<CXXRecordDecl>(&scope)) {
    for (const CXXBaseSpecifier& base : record->bases()) {
      const CXXRecordDecl* inherited = base.getType()->getAsCXXRecordDecl();
      if (const NamedDecl* found = inherited ? declarationIn(*inherited, name) : nullptr) return found;
    }
    return nullptr;
  }
  for (const UsingDirectiveDecl* directive : scope.using_directives()) {
    if (const auto found = directive->getNominatedNamespace()->lookup(&name); !found.empty()) return found.front();
  }
  return nullptr;
}

bool declares(const DeclContext& scope, const IdentifierInfo& name) { return declarationIn(scope, name) != nullptr; }

const NamedDecl* templateParameter(const Decl& declaration, const IdentifierInfo& name) {
  const TemplateParameterList* parameters = declaration.getDescribedTemplateParams();
  if (!parameters) return nullptr;
  const auto* found = llvm::find_if(*parameters, [&](const NamedDecl* p) { return p->getIdentifier() == &name; });
  return found == parameters->end() ? nullptr : *found;
}

bool standsBeforeBody(const Decl& declaration, const FunctionDecl& function) {
  return function.getASTContext().getSourceManager().isBeforeInTranslationUnit(
      declaration.getLocation(), patternOf(function).getBody()->getBeginLoc());
}

/// Whether the qualified name, which leaves out anonymous and inline namespaces, means this and nothing else.
bool isFoundByQualifiedName(const NamedDecl& declaration) {
  const DeclContext* home = declaration.getDeclContext()->getRedeclContext();
  const DeclContext* spelled = home;
  bool isAnonymous = false;
  while (const auto* space = dyn_cast<NamespaceDecl>(spelled)) {
    if (!space->isAnonymousNamespace() && !space->isInline()) break;
    isAnonymous |= space->isAnonymousNamespace();
    spelled = space->getParent()->getRedeclContext();
  }
  const auto hasRival = [&](const DeclContext& scope) {
    return llvm::any_of(scope.lookup(declaration.getDeclName()), [&](const NamedDecl* other) {
      return !other->getUnderlyingDecl()->getDeclContext()->getRedeclContext()->Equals(home);
    });
  };
  const auto nominatesRival = [&](const UsingDirectiveDecl* one) { return hasRival(*one->getNominatedNamespace()); };
  if ((spelled != home && hasRival(*spelled)) ||
      (isAnonymous && llvm::any_of(spelled->using_directives(), nominatesRival)))
    return false;
  return !isa<NamespaceDecl>(spelled) || isFoundByQualifiedName(*cast<NamespaceDecl>(spelled));
}

}  // namespace

const NamedDecl* takeName(const FunctionDecl& function, ArrayRef<Word>& words) {
  const Naming naming(function);
  const NamedDecl* found = words.front().isName ? naming.find(words.front().text) : nullptr;
  const DeclContext* scope = function.getASTContext().getTranslationUnitDecl();
  if (words.front().isName) {
    words = words.drop_front();
    scope = dyn_cast_if_present<DeclContext>(found ? found->getUnderlyingDecl() : nullptr);
  }
  for (; words.size() >= 2 && words.front().text == "::"; words = words.drop_front(2)) {
    found = scope ? naming.find(words[1].text, scope) : nullptr;
    scope = dyn_cast_if_present<DeclContext>(found ? found->getUnderlyingDecl() : nullptr);
  }
  return found ? found->getUnderlyingDecl() : nullptr;
}

PrintingPolicy sourcePolicy(const ASTContext& unit) {
  PrintingPolicy policy(unit.getLangOpts());
  policy.SuppressUnwrittenScope = true;
  policy.PrintInjectedClassNameWithArguments = false;  // A template's parameters need not have names.
  policy.Bool = unit.getLangOpts().CPlusPlus;          // GCC 12 lacks C23's keyword.
  policy.AnonymousTagLocations = false;
  policy.AlwaysIncludeTypeForTemplateArgument = false;
  return policy;
}

Naming::Naming(const FunctionDecl& function) : function_(function), unit_(function.getASTContext()) {}

bool Naming::isInside(const DeclContext& scope) const { return scope.Encloses(&function_); }

bool Naming::comesFirst(const Decl& declaration) const {
  if (&declaration.getASTContext() != &unit_) return false;
  return llvm::any_of(declaration.redecls(), [&](const Decl* other) {
    const bool isVisible = !other->isLocalExternDecl() && other->getFriendObjectKind() == Decl::FOK_None;
    return isVisible && (other->getLocation().isInvalid() || standsBeforeBody(*other, function_));
  });
}

/// Whether the name of a local of a function around this one means that local here.
bool Naming::isLocalInScope(const NamedDecl& local) const {
  const DeclContext& home = *local.getDeclContext()->getRedeclContext();
  const auto isRival = [&](const Decl* other) {
    const auto* named = dyn_cast<NamedDecl>(other);
    return named && named->getDeclName() == local.getDeclName() && !declaresSameEntity(named, &local) &&
           !named->isImplicit() && comesFirst(*named);
  };
  for (const DeclContext* scope = function_.getParent(); scope && home.Encloses(scope); scope = scope->getParent()) {
    const auto* function = dyn_cast<FunctionDecl>(scope);
    if (llvm::any_of(scope->decls(), isRival) || (function && llvm::any_of(function->parameters(), isRival)))
      return false;
  }
  const SourceManager& sources = unit_.getSourceManager();
  const auto holds = [&](const Stmt& block, SourceLocation point) {
    return sources.isPointWithin(point, block.getBeginLoc(), block.getEndLoc());
  };
  bool isInScope = true;
  walk(llvm::cast<Decl>(home).getBody(), [&](const Stmt& part) {
    if (isa<CompoundStmt>(part) && holds(part, local.getLocation())) isInScope &= holds(part, function_.getLocation());
    return isInScope;
  });
  return isInScope;
}

bool Naming::isComplete(const RecordDecl& record) const {
  const auto* rich = dyn_cast<CXXRecordDecl>(&record);
  const RecordDecl* pattern = rich ? rich->getTemplateInstantiationPattern() : nullptr;
  const RecordDecl* definition = (pattern ? pattern : &record)->getDefinition();
  if (!definition || !record.getDefinition()) return false;
  // A class that is not even declared before a template comes to it as an argument.
  return definition->isFirstDecl() || !comesFirst(*definition) || standsBeforeBody(*definition, function_);
}

bool Naming::isHidden(StringRef name) const { return parameterNamed(function_, name) != nullptr; }

bool Naming::canName(const NamedDecl& declaration) const {
  const DeclContext* scope = declaration.getDeclContext()->getRedeclContext();
  if (scope->isFunctionOrMethod()) return isInside(*scope) && comesFirst(declaration) && isLocalInScope(declaration);
  const auto* owner = dyn_cast<CXXRecordDecl>(scope);
  if (!owner) return comesFirst(declaration) && isFoundByQualifiedName(declaration);
  if (isInside(*owner)) return true;
  return declaration.getAccess() == AS_public && comesFirst(declaration) && canName(typeOf(*owner));
}

bool Naming::canName(const TemplateArgument& argument) const {
  switch (argument.getKind()) {
    case TemplateArgument::Type: return canName(argument.getAsType());
    case TemplateArgument::Integral: return canName(argument.getIntegralType());
    case TemplateArgument::Pack: return llvm::all_of(argument.pack_elements(), [&](auto& one) { return canName(one); });
    default: return false;
  }
}

bool Naming::canName(QualType type) const {
  type = unit_.getBaseElementType(type.getCanonicalType());
  if (type->isPointerType()) return canName(type->getPointeeType());
  if (const auto* function = type->getAs<FunctionProtoType>()) {
    return canName(function->getReturnType()) &&
           llvm::all_of(function->param_types(), [&](QualType t) { return canName(t); });
  }
  const TagDecl* tag = type->getAsTagDecl();
  if (!tag) return type->isBuiltinType() || type->isAnyComplexType();
  if (const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(tag)) {
    return canName(*instance->getSpecializedTemplate()) &&
           llvm::all_of(instance->getTemplateArgs().asArray(), [&](auto& argument) { return canName(argument); });
  }
  if (const TypedefNameDecl* alias = tag->getTypedefNameForAnonDecl()) return canName(*alias);
  return tag->getIdentifier() && canName(*tag);
}

std::optional<std::string> Naming::type(QualType type) const {
  if (!canName(type)) return std::nullopt;
  const TagDecl* tag = type->getAsTagDecl();
  if (!unit_.getLangOpts().CPlusPlus || (tag && tag->getParentFunctionOrMethod())) {
    const TypedefNameDecl* alias = tag ? tag->getTypedefNameForAnonDecl() : nullptr;
    if (alias && isHidden(alias->getName())) return std::nullopt;
    return type.getCanonicalType().getAsString(sourcePolicy(unit_));
  }
  std::string name = clang::TypeName::getFullyQualifiedName(type.getCanonicalType(), unit_, sourcePolicy(unit_), true);
  // A function or variable of the same name hides a class, as with `struct stat`.
  const bool isHiddenTag = tag && tag->getIdentifier() && !type.hasQualifiers() &&
                           llvm::any_of(tag->getDeclContext()->getRedeclContext()->lookup(tag->getDeclName()),
                                        [](const NamedDecl* other) { return isa<ValueDecl>(other); });
  return isHiddenTag ? tag->getKindName().str() + " " + name : name;
}

/// False after `extern double table[];`, if only a later declaration gives the size.
bool Naming::hasSizeHere(const VarDecl& variable) const {
  const auto isOpen = [](const VarDecl* one) { return one->getType()->isIncompleteArrayType(); };
  return llvm::none_of(variable.redecls(), isOpen) || llvm::any_of(variable.redecls(), [&](const VarDecl* one) {
           return !isOpen(one) && !one->isLocalExternDecl() && standsBeforeBody(*one, function_);
         });
}

/// For a class around the function: whether no scope in between gives its name another meaning.
bool Naming::meansOwnClass(const CXXRecordDecl& record) const {
  for (const DeclContext* scope = function_.getParent(); scope && !scope->Equals(&record); scope = scope->getParent()) {
    if (declares(*scope, *record.getIdentifier())) return false;
  }
  return true;
}

std::optional<std::string> Naming::global(const VarDecl& variable) const {
  if (!canName(variable) || !variable.getIdentifier() || isa<VarTemplateSpecializationDecl>(variable)) return {};
  const DeclContext* scope = variable.getDeclContext()->getRedeclContext();
  const std::string name = variable.getName().str();
  if (!variable.getType()->isIncompleteArrayType() && !hasSizeHere(variable)) return {};
  if (!unit_.getLangOpts().CPlusPlus || scope->isFunctionOrMethod()) {
    return isHidden(name) ? std::nullopt : std::optional(name);
  }
  const auto* owner = dyn_cast<CXXRecordDecl>(scope);
  if (!owner) return "::" + qualifiedName(variable);
  if (isInside(*owner) && owner->getIdentifier() && meansOwnClass(*owner)) return owner->getName().str() + "::" + name;
  const std::optional<std::string> ownerName = type(typeOf(*owner));
  return ownerName ? std::optional(*ownerName + "::" + name) : std::nullopt;
}

std::optional<std::string> Naming::externFor(const VarDecl& variable) const {
  const ASTContext& home = variable.getASTContext();
  const bool isPlain = variable.hasExternalFormalLinkage() && variable.getTLSKind() == VarDecl::TLS_None &&
                       variable.getDeclContext()->getRedeclContext()->isTranslationUnit() &&
                       home.getBaseElementType(variable.getType())->isBuiltinType() && !variable.isInline() &&
                       !isa<VarTemplateSpecializationDecl>(variable) && !variable.hasAttr<AsmLabelAttr>() &&
                       !variable.hasAttr<WeakAttr>();
  const bool isAtFileScope = function_.getDeclContext()->getEnclosingNamespaceContext()->isTranslationUnit();
  const bool linkageDiffers = &home == &unit_ && variable.isInExternCContext() != function_.isInExternCContext();
  if (!isPlain || !isAtFileScope || linkageDiffers || isHidden(variable.getName())) return std::nullopt;
  // The declaration would stand for a static variable of that name.
  const NamedDecl* rival = find(variable.getName(), unit_.getTranslationUnitDecl());
  if (rival && !isa<TagDecl>(rival) && !(isa<VarDecl>(rival) && rival->hasExternalFormalLinkage())) return std::nullopt;
  std::string text = "extern ";
  llvm::raw_string_ostream out(text);
  variable.getType().getCanonicalType().print(out, sourcePolicy(unit_), variable.getName());
  return text + ";";
}

bool Naming::canSelect(const RecordDecl& record, const FieldDecl& field) const {
  if (!field.getIdentifier()) return false;
  const auto* derived = dyn_cast<CXXRecordDecl>(&record);
  if (!derived) return true;
  if (const auto found = derived->lookup(field.getDeclName()); !found.empty()) {
    const NamedDecl* member = found.front();
    const auto* nested = dyn_cast<IndirectFieldDecl>(member);
    return (nested ? nested->getAnonField() : member) == &field &&
           (member->getAccess() == AS_public || isInside(record));
  }
  int providers = 0;
  bool isAllowed = false;
  for (const CXXBaseSpecifier& base : derived->bases()) {
    const CXXRecordDecl& inherited = *base.getType()->getAsCXXRecordDecl();
    if (!declares(inherited, *field.getIdentifier())) continue;
    ++providers;
    const bool isOwnProtected =
        field.getAccess() == AS_protected && field.getParent() == &inherited && isInside(record);
    isAllowed =
        isOwnProtected || ((base.getAccessSpecifier() == AS_public || isInside(record)) && canSelect(inherited, field));
  }
  return providers == 1 && isAllowed;
}

const NamedDecl* Naming::find(StringRef name, const DeclContext* within) const {
  const auto known = unit_.Idents.find(name);
  if (known == unit_.Idents.end()) return nullptr;
  if (within) return declarationIn(*within, *known->second);
  for (const FunctionDecl* function : {&patternOf(function_), &function_}) {
    if (const NamedDecl* found = templateParameter(*function, *known->second)) return found;
    for (const DeclContext* scope = function->getParent(); scope; scope = scope->getParent()) {
      if (const NamedDecl* found = declarationIn(*scope, *known->second)) return found;
      if (const NamedDecl* found = templateParameter(*llvm::cast<Decl>(scope), *known->second)) return found;
    }
  }
  return nullptr;
}

bool Naming::isDeclared(StringRef name) const {
  return unit_.Idents.find(name) != unit_.Idents.end() && (isHidden(name) || find(name));
}

std::string Naming::cast(StringRef type, StringRef operand) const {
  return (unit_.getLangOpts().CPlusPlus ? "static_cast<" + type + ">(" + operand + ")" : "(" + type + ")" + operand)
      .str();
}

const ParmVarDecl* parameterNamed(const FunctionDecl& function, StringRef name) {
  const auto* found = llvm::find_if(function.parameters(), [&](const ParmVarDecl* p) { return p->getName() == name; });
  return found == function.param_end() ? nullptr : *found;
}

}  // namespace memoize
