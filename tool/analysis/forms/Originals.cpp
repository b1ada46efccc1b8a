#include "analysis/forms/Originals.h"

#include <array>

#include "analysis/ast/Naming.h"
#include "analysis/forms/BodyForm.h"
#include "analysis/lower/OpenMp.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/CharInfo.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {

using namespace clang;

namespace {

TypeName nameOf(QualType type, const ASTContext& unit) {
  std::string text;
  llvm::raw_string_ostream out(text);
  type.print(out, sourcePolicy(unit), "@");
  // Clang prints a spelling that ISO modes lack.
  for (std::size_t at = text.find("typeof"); at != std::string::npos; at = text.find("typeof", at + 6)) {
    if ((at == 0 || !isAsciiIdentifierContinue(text[at - 1])) && !isAsciiIdentifierContinue(text[at + 6]))
      text.replace(at, 6, "__typeof__");
  }
  const auto [before, after] = StringRef(text).split('@');
  return {before.str(), after.str()};
}

/// The first name in `type` that is looked up on its own and that `matches`. Empty if there is none.
std::string findName(const TypeName& type, llvm::function_ref<bool(StringRef)> matches) {
  const std::string text = type.before + " " + type.after;
  const auto isLetter = [](char c) { return isAsciiIdentifierContinue(c); };
  for (StringRef rest = StringRef(text).drop_until(isLetter); !rest.empty();) {
    const StringRef word = rest.take_while(isLetter);
    const StringRef before = StringRef(text).drop_back(rest.size());
    const bool isBound = llvm::any_of(std::array{"::", ".", "->", "struct ", "union ", "enum ", "class "},
                                      [&](StringRef introducer) { return before.ends_with(introducer); });
    if (!isBound && matches(word)) return word.str();
    rest = rest.drop_front(word.size()).drop_until(isLetter);
  }
  return {};
}

/// The name of a parameter that hides a name in `result`, which was written before the parameters.
std::string parameterHiding(const TypeName& result, const FunctionDecl& function) {
  return findName(result, [&](StringRef name) { return parameterNamed(function, name) != nullptr; });
}

bool hasTrailingResult(const FunctionDecl& function) {
  const auto* prototype = function.getType()->getAs<FunctionProtoType>();
  return prototype && prototype->hasTrailingReturn();
}

/// Moving one of these moves no element, and runs none of the user's code.
bool isPlainContainer(const CXXRecordDecl& record) {
  const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(&record);
  if (!instance || !record.isInStdNamespace() ||
      !llvm::is_contained({"basic_string", "vector", "map", "set"}, record.getName())) {
    return false;
  }
  const auto policies = instance->getTemplateArgs().asArray().drop_front(record.getName() == "map" ? 2 : 1);
  return llvm::all_of(policies, [](const TemplateArgument& policy) {
    const CXXRecordDecl* type = policy.getAsType()->getAsCXXRecordDecl();
    return !type || type->isInStdNamespace() || type->isTriviallyCopyable();
  });
}

/// `template <class T> Number(T&&)`, which matches an lvalue better than the copy constructor does.
bool takesAnything(const Decl* member) {
  const auto* constructor = dyn_cast_if_present<CXXConstructorDecl>(member->getAsFunction());
  if (!constructor || !isa<FunctionTemplateDecl>(member) || constructor->param_empty()) return false;
  const QualType target = constructor->getParamDecl(0)->getType().getNonPackExpansionType()->getPointeeType();
  return !target.isNull() && target->isTemplateTypeParmType() && !target.isConstQualified();
}

/// Passing it on to a sibling does nothing that the program could notice.
bool canPassOn(const ParmVarDecl* parameter) {
  const CXXRecordDecl* record = parameter->getType()->getAsCXXRecordDecl();
  if (!parameter->getIdentifier() || !record) return parameter->getIdentifier() != nullptr;
  if (record->isTriviallyCopyable()) {
    return record->hasSimpleCopyConstructor() && (isLibrary(*record) || llvm::none_of(record->decls(), takesAnything));
  }
  return !parameter->getType().isConstQualified() && isPlainContainer(*record);
}

/// A sibling is private to its unit, and so are its static variables.
bool hasSharedState(const FunctionDecl& function) {
  const auto isOneObject = [&](const VarDecl* variable) {
    return !variable->getType().isConstant(function.getASTContext()) || !function.getReturnType()->isArithmeticType();
  };
  return isShared(function) && llvm::any_of(staticLocalsOf(function), isOneObject);
}

/// The type that a sibling returns, as it can be spelled before the function. Empty if there can be no sibling.
std::optional<TypeName> siblingResult(const FunctionDecl& function) {
  const ASTContext& unit = function.getASTContext();
  const QualType written = function.getDeclaredReturnType().getUnqualifiedType();
  if (!unit.getLangOpts().CPlusPlus) return nameOf(written, unit);
  const auto isFriend = [](const FunctionDecl* declaration) {
    return declaration->getFriendObjectKind() != Decl::FOK_None;
  };
  if (isa<CXXMethodDecl>(function) || function.getTemplatedKind() != FunctionDecl::TK_NonTemplate ||
      function.isTemplated() || function.getQualifier() || llvm::any_of(function.redecls(), isFriend) ||
      !llvm::all_of(function.parameters(), canPassOn) || hasSharedState(function)) {
    return std::nullopt;
  }
  if (!written->getContainedDeducedType() && !hasTrailingResult(function)) return nameOf(written, unit);
  const QualType deduced = function.getReturnType().getUnqualifiedType();
  const TagDecl* tag = deduced->getAsTagDecl();
  const auto name =
      deduced->isPointerType() || (tag && function.Encloses(tag)) ? std::nullopt : Naming(function).type(deduced);
  return name ? std::optional(TypeName{*name + " "}) : std::nullopt;
}

std::vector<Original::Attribute> attributesOf(const FunctionDecl& function, bool isClosure) {
  using Attribute = Original::Attribute;
  std::vector<Attribute> shared;
  for (const Attr* attribute : function.attrs()) {
    if (const auto* target = dyn_cast<TargetAttr>(attribute))
      shared.push_back({Attribute::Target, target->getFeaturesStr().str()});
    if (const auto* exemption = dyn_cast<NoSanitizeAttr>(attribute)) {
      for (const StringRef sanitizer : exemption->sanitizers())
        shared.push_back({Attribute::NoSanitize, sanitizer.str()});
    }
    if (isa<NoInstrumentFunctionAttr>(attribute)) shared.push_back({Attribute::NoInstrumentation});
    if (isa<FlattenAttr>(attribute)) shared.push_back({Attribute::Flatten});
    if (isa<HotAttr>(attribute)) shared.push_back({Attribute::Hot});
    if (isa<ColdAttr>(attribute)) shared.push_back({Attribute::Cold});
    // A deprecated function may use others without a warning, and so may a closure inside it.
    if (isa<DeprecatedAttr>(attribute) && !isClosure) shared.push_back({Attribute::Deprecated});
    // GCC lets no section hold both code that the linker merges and code that it does not.
    if (const auto* section = dyn_cast<SectionAttr>(attribute); section && !isShared(function))
      shared.push_back({Attribute::Section, section->getName().str()});
  }
  return shared;
}

std::vector<Original::Parameter> parametersOf(const FunctionDecl& function) {
  const ASTContext& unit = function.getASTContext();
  std::vector<Original::Parameter> parameters;
  for (const ParmVarDecl* parameter : function.parameters()) {
    if (!parameter->getIdentifier()) continue;
    const QualType type = parameter->hasAttr<ModeAttr>() ? parameter->getType() : parameter->getOriginalType();
    const bool isMoved =
        type->isRValueReferenceType() || (type->getAsCXXRecordDecl() && !type.isTriviallyCopyableType(unit));
    parameters.push_back({nameOf(type, unit), parameter->getNameAsString(), isMoved, parameter->hasAttr<UnusedAttr>()});
  }
  return parameters;
}

std::optional<FormObstacle> findClosureResult(const FunctionDecl& function, Original& original) {
  const QualType result = function.getDeclaredReturnType().getUnqualifiedType();
  if (result->getContainedDeducedType()) {
    return namesItself(function) ? std::optional(FormObstacle{FormObstacle::RecursiveDeduced}) : std::nullopt;
  }
  if (isLambdaCallOperator(&function) && result->isSpecificBuiltinType(BuiltinType::Dependent)) return std::nullopt;
  const TypeName& name = original.result.emplace(nameOf(result, function.getASTContext()));
  if (StringRef(name.before + name.after).contains("-parameter-"))
    return FormObstacle{FormObstacle::UnnamedTemplateParameter};
  if (hasTrailingResult(function)) return std::nullopt;

  // The type was written where neither the parameters nor the members of a qualified function are in scope.
  const Naming naming(function);
  const std::string parameter = parameterHiding(name, function);
  const auto isMember = [&](StringRef word) {
    const NamedDecl* member = function.getQualifier() ? naming.find(word, function.getDeclContext()) : nullptr;
    return member && !(isa<CXXRecordDecl>(member) && cast<CXXRecordDecl>(member)->isInjectedClassName());
  };
  if (parameter.empty() && findName(name, isMember).empty()) return std::nullopt;
  const bool isSimple = !result->isDependentType() && name.after.empty();
  if (const std::optional<std::string> qualified = isSimple ? naming.type(result) : std::nullopt) {
    original.result = TypeName{*qualified};
    return std::nullopt;
  }
  return parameter.empty() ? std::nullopt : std::optional(FormObstacle{FormObstacle::HiddenResultType, parameter});
}

/// A closure captures the parameters by reference, and the language treats a capture differently in several ways.
std::optional<FormObstacle> checkCaptures(const Mark& mark, const FunctionDecl& instance, Original& original) {
  if (const ParmVarDecl* parameter = parameterUsedAsConstant(instance, !mark.isRequested))
    return FormObstacle{FormObstacle::ConstantParameter, parameter->getNameAsString()};
  if (const ParmVarDecl* parameter = parameterAsOpenMpCounter(instance))
    return FormObstacle{FormObstacle::ParameterAsCounter, parameter->getNameAsString()};
  if (const ParmVarDecl* parameter = parameterDeducedFrom(instance))
    return FormObstacle{FormObstacle::DeducedFromParameter, parameter->getNameAsString()};
  const SourceManager& sources = instance.getASTContext().getSourceManager();
  for (const auto [use, isPortable] : implicitMovesIn(instance)) {
    const std::string name = use->getDecl()->getNameAsString();
    if (!isPortable || !sources.isWrittenInSameFile(use->getLocation(), instance.getBody()->getBeginLoc()))
      return FormObstacle{FormObstacle::ImplicitMove, name};
    const std::size_t offset = sources.getFileOffset(use->getLocation());
    if (llvm::none_of(original.moves, [&](const Original::ImplicitMove& move) { return move.offset == offset; }))
      original.moves.push_back({offset, name});
  }
  return std::nullopt;
}

/// Returns false if one of them cannot be edited.
bool findDefaultNones(const FunctionDecl& function, Original& original) {
  const SourceManager& sources = function.getASTContext().getSourceManager();
  bool areWritten = true;
  walk(isa<CXXMethodDecl>(function) ? function.getBody() : nullptr, [&](const Stmt& part) {
    const std::optional<SourceLocation> none = defaultNoneIn(part);
    if (!none) return true;
    areWritten &= sources.isWrittenInSameFile(*none, function.getBody()->getBeginLoc());
    if (!llvm::is_contained(original.defaultNones, sources.getFileOffset(*none)))
      original.defaultNones.push_back(sources.getFileOffset(*none));
    return true;
  });
  return areWritten;
}

}  // namespace

std::variant<Original, FormObstacle> describeOriginal(const Mark& mark, ArrayRef<const FunctionDecl*> instances) {
  const FunctionDecl& function = *mark.function;
  const LangOptions& language = function.getASTContext().getLangOpts();
  const OwnNames names = ownNamesIn(*function.getBody());
  if (names.cannotBeKept || (names.reachesResult && names.inNestedFunction)) return FormObstacle{FormObstacle::OwnName};

  Original original;
  const bool allowsClosure = !function.isConstexpr() || language.CPlusPlus17;
  if (!names.inNestedFunction && (allowsClosure || names.reachesResult)) {
    for (const auto& [keyword, value] : names.values) original.ownNames.push_back({keyword, value});
  }
  // Only inside the function itself does the compiler give the function's own name.
  if (!language.CPlusPlus || original.ownNames.empty()) original.result = siblingResult(function);
  original.isClosure = !original.result;
  original.attributes = attributesOf(function, original.isClosure);
  if (!original.isClosure) {
    original.isInline = function.isInlineSpecified();
    original.parameters = parametersOf(function);
    return original;
  }
  if (!allowsClosure) return FormObstacle{FormObstacle::ConstexprClosure};
  if (!findDefaultNones(function, original)) return FormObstacle{FormObstacle::DefaultNoneInMacro};
  if (std::optional<FormObstacle> obstacle = findClosureResult(function, original)) return *obstacle;
  for (const FunctionDecl* instance : instances) {
    if (std::optional<FormObstacle> obstacle = checkCaptures(mark, *instance, original)) return *obstacle;
  }
  return original;
}

TypeName resultVariableOf(const FunctionDecl& function) {
  const TypeName name = nameOf(function.getReturnType().getUnqualifiedType(), function.getASTContext());
  return parameterHiding(name, function).empty() ? name : TypeName();
}

}  // namespace memoize
