#include "analysis/forms/Outlines.h"

#include <array>

#include "analysis/ast/Naming.h"
#include "analysis/forms/BodyForm.h"
#include "analysis/forms/Originals.h"
#include "analysis/lower/Endings.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"
#include "llvm/ADT/StringExtras.h"
#include "plan/Obstacle.h"

namespace memoize {

using namespace clang;

namespace {

/// The names in the runtime's headers that start with "memoize_".
constexpr auto kRuntimeNames = std::to_array<const char*>({
#include "RuntimeNames.inc"
});

std::optional<FormObstacle::Kind> checkKind(const FunctionDecl& function) {
  const LangOptions& language = function.getASTContext().getLangOpts();
  if (isTooOld(language)) return FormObstacle::OldStandard;
  if (isa<CXXConstructorDecl, CXXDestructorDecl>(function)) return FormObstacle::Structor;
  if (function.isMain()) return FormObstacle::Main;
  if (function.isDefaulted() || function.isDeleted()) return FormObstacle::NoBody;
  if (function.isVariadic()) return FormObstacle::Variadic;
  if (function.isConsteval()) return FormObstacle::Consteval;
  if (function.isNoReturn()) return FormObstacle::NoReturn;
  if (isa<CoroutineBodyStmt>(function.getBody())) return FormObstacle::Coroutine;
  if (function.isMultiVersion() || function.hasAttr<NakedAttr>() || function.hasAttr<ReturnsTwiceAttr>() ||
      function.hasAttr<WeakAttr>() || function.hasAttr<OMPDeclareVariantAttr>()) {
    return FormObstacle::Replaceable;
  }
  if (OMPDeclareTargetDeclAttr::isDeclareTargetDeclaration(&function)) return FormObstacle::Offloaded;
  if (language.CPlusPlus) return std::nullopt;
  if (function.isInlineSpecified() && function.isExternallyVisible()) return FormObstacle::ExternInline;
  if (!function.hasWrittenPrototype() && function.getNumParams() > 0) return FormObstacle::OldStyleParameters;
  return std::nullopt;
}

/// A sibling declares each parameter again.
std::optional<FormObstacle> checkParameter(const ParmVarDecl& parameter, const FunctionDecl& function) {
  const ASTContext& unit = function.getASTContext();
  bool hasEffects = false;
  forEachBound(unit, parameter.getOriginalType(),
               [&](const Expr* bound) { hasEffects |= bound && bound->HasSideEffects(unit); });
  if (hasEffects) return FormObstacle{FormObstacle::BoundHasEffects, parameter.getNameAsString()};
  if (unit.getLangOpts().CPlusPlus) return std::nullopt;
  if (parameter.getStorageClass() == SC_Register) return FormObstacle{FormObstacle::RegisterParameter};
  const TagDecl* tag = parameter.getType()->getPointeeOrArrayElementType()->getAsTagDecl();
  if (tag && tag->getDeclContext()->isFunctionOrMethod())
    return FormObstacle{FormObstacle::DeclaresTypeInPlace, parameter.getNameAsString()};
  return std::nullopt;
}

/// Whether a second copy of the text means the same, and declares nothing that a function may have only once.
bool canRepeatBody(const FunctionDecl& function, StringRef text) {
  bool hasLabel = false;
  walk(function.getBody(), [&](const Stmt& part) { return !(hasLabel |= isa<LabelStmt>(part)); });
  const auto isDirective = [](StringRef line) { return line.ltrim().starts_with("#"); };
  return !hasLabel && staticLocalsOf(function).empty() && !text.contains("__COUNTER__") &&
         llvm::none_of(llvm::split(text, '\n'), isDirective);
}

}  // namespace

bool isTooOld(const LangOptions& language) { return language.CPlusPlus && !language.CPlusPlus14; }

Outlines::Outlines(const AstUnit& unit)
    : unit_(unit),
      sources_(unit.ast->getSourceManager()),
      graph_(unit.declarations),
      starts_(unit.scan.statementStarts) {
  llvm::sort(starts_);
  const IdentifierTable& names = unit.ast->Idents;
  const auto isTaken = [&](const NamedDecl* declaration) {
    return isa<VarDecl, FieldDecl, EnumConstantDecl>(declaration) && declaration->getIdentifier() &&
           declaration->getName().starts_with(prefix_);
  };
  for (int attempt = 2; llvm::any_of(unit.declarations.written, isTaken); ++attempt)
    prefix_ = "memoize" + std::to_string(attempt) + "_";
  // A unit that includes the runtime's header itself has shown that nothing clashes with it.
  if (names.find("MEMOIZE_DETAIL_BASE_H") == names.end()) {
    llvm::copy_if(kRuntimeNames, std::back_inserter(runtimeNamesUsed_),
                  [&](StringRef name) { return names.find(name) != names.end(); });
  }
  llvm::DenseSet<SourceLocation> seen;
  for (const FunctionDecl* function : unit.declarations.definitions) {
    const SourceLocation body = function->getBody()->getBeginLoc();
    if (body.isInvalid() || body.isMacroID() || !seen.insert(body).second) continue;
    const auto [file, offset] = sources_.getDecomposedLoc(body);
    ++bodiesAt_[{sources_.getFileEntryForID(file), offset}];
  }
}

Outline::Position Outlines::positionOf(SourceLocation location) const {
  return {sources_.getFileOffset(location), sources_.getPresumedLineNumber(location)};
}

SourceLocation Outlines::startOf(const FunctionDecl& function) const {
  const SourceLocation begin = sources_.getExpansionLoc(function.getBeginLoc());
  const auto after = llvm::upper_bound(starts_, begin);
  return after != starts_.begin() && sources_.isWrittenInSameFile(*std::prev(after), begin) ? *std::prev(after) : begin;
}

SourceLocation Outlines::startWithPragmasOf(const FunctionDecl& function) const {
  SourceLocation start = startOf(function);
  for (const auto* simd : function.specific_attrs<OMPDeclareSimdDeclAttr>()) {
    const SourceLocation pragma = sources_.getExpansionLoc(simd->getLocation());
    if (!simd->isInherited() && sources_.isWrittenInSameFile(pragma, start)) start = std::min(start, pragma);
  }
  return start;
}

std::optional<FormObstacle::Kind> Outlines::checkPlace(const FunctionDecl& function) const {
  const SourceRange body = function.getBody()->getSourceRange();
  if (body.getBegin().isMacroID() || body.getEnd().isMacroID()) return FormObstacle::BodyFromMacro;
  const auto [file, offset] = sources_.getDecomposedLoc(body.getBegin());
  const SourceLocation begin = sources_.getExpansionLoc(function.getBeginLoc());
  if (!sources_.getFileEntryForID(file) || sources_.getFileID(body.getEnd()) != file ||
      sources_.getFileID(begin) != file) {
    return FormObstacle::SeveralFiles;
  }
  if (const auto count = bodiesAt_.find({sources_.getFileEntryForID(file), offset});
      count != bodiesAt_.end() && count->second > 1) {
    return FormObstacle::IncludedTwice;
  }
  for (const DeclContext* scope = function.getLexicalParent(); scope; scope = scope->getLexicalParent()) {
    if (isa<NamedDecl>(scope) && sources_.getFileID(sources_.getExpansionLoc(cast<Decl>(scope)->getLocation())) != file)
      return FormObstacle::IncludedInScope;
  }
  const TagDecl* tag = function.getReturnType()->getAsTagDecl();
  if (tag && sources_.isPointWithin(tag->getLocation(), begin, body.getBegin())) return FormObstacle::DefinesResultType;
  // Clang drops the attribute, and the original would be compiled without it.
  const auto isOptimizeAttribute = [&](const Directive& directive) {
    return directive.text.starts_with("optimize ") && llvm::any_of(function.redecls(), [&](const FunctionDecl* one) {
             return directive.location == startOf(*one);
           });
  };
  if (!isLambdaCallOperator(&function) && llvm::any_of(unit_.scan.directives, isOptimizeAttribute))
    return FormObstacle::OptimizeAttribute;
  return std::nullopt;
}

std::optional<FormObstacle> Outlines::checkNames(const FunctionDecl& function) const {
  const Naming naming(function);
  for (const StringRef name : runtimeNamesUsed_) {
    // A prototype may be the runtime's own, and a codec is meant to be an overload.
    const NamedDecl* found = naming.find(name);
    const FunctionDecl* callee = found ? found->getAsFunction() : nullptr;
    const bool isAllowed = (callee && !callee->isDefined()) || name == "memoize_read" || name == "memoize_write";
    if ((found && !isAllowed) || (parameterNamed(function, name) && name != "memoize_call"))
      return FormObstacle{FormObstacle::RuntimeName, name.str()};
  }
  return std::nullopt;
}

std::optional<FormObstacle> Outlines::check(const Mark& mark) {
  const FunctionDecl& function = *mark.function;
  if (const std::optional<FormObstacle::Kind> kind = checkKind(function)) return FormObstacle{*kind};
  for (const ParmVarDecl* parameter : function.parameters()) {
    if (std::optional<FormObstacle> obstacle = checkParameter(*parameter, function)) return obstacle;
  }
  if (const std::optional<FormObstacle::Kind> kind = checkPlace(function)) return FormObstacle{*kind};
  if (std::optional<FormObstacle> obstacle = checkNames(function)) return obstacle;
  if (mark.isRequested) return std::nullopt;
  if (!hazards_) hazards_.emplace(unit_.declarations, graph_);
  return hazards_->of(function);
}

std::string Outlines::nameForOriginal(const FunctionDecl& function, bool isLocal) {
  const std::string name = unit_.declarations.nameOf(function);
  StringRef last = function.getIdentifier() ? function.getName() : "operator";
  if (isLambdaCallOperator(&function))
    last = StringRef(name).ends_with(")") ? "lambda" : StringRef(name).substr(name.rfind(':') + 1);
  const FileID file = sources_.getFileID(function.getBody()->getBeginLoc());
  for (int attempt = 1;; ++attempt) {
    std::string candidate = "original_" + last.str() + (attempt == 1 ? "" : "_" + std::to_string(attempt));
    if (unit_.ast->Idents.find(candidate) != unit_.ast->Idents.end()) continue;
    // A header's text must not depend on the other headers of a unit. The main file gives way to them all.
    std::set<FileID>& users = siblings_[candidate];
    if (users.contains(file) || (!users.empty() && file == sources_.getMainFileID())) continue;
    if (!isLocal) users.insert(file);
    return candidate;
  }
}

bool Outlines::mayRunBefore(const FunctionDecl& function, const FieldDecl& field) {
  const auto reachesIt = [&](const FunctionDecl* callee) {
    return callee == ReferenceGraph::nodeOf(function) ||
           graph_.below(*callee).contains(ReferenceGraph::nodeOf(function));
  };
  const auto callsIt = [&](const CXXCtorInitializer* initialiser) {
    const FieldDecl* member = initialiser->getMember();
    const auto* byDefault = dyn_cast<CXXDefaultInitExpr>(initialiser->getInit());
    const Expr* value = byDefault ? byDefault->getExpr() : initialiser->getInit();
    return member && member->getFieldIndex() <= field.getFieldIndex() && contains<CXXThisExpr>(value) &&
           llvm::any_of(ReferenceGraph::namedIn(value), reachesIt);
  };
  const auto* record = dyn_cast<CXXRecordDecl>(field.getParent());
  return record && llvm::any_of(record->ctors(), [&](const CXXConstructorDecl* constructor) {
           const auto* definition = cast_if_present<CXXConstructorDecl>(constructor->getDefinition());
           return definition && llvm::any_of(definition->inits(), callsIt);
         });
}

llvm::Expected<Outline> Outlines::of(const Mark& mark) {
  if (const std::optional<FormObstacle> obstacle = check(mark)) return refuse(Obstacle{*obstacle});
  const FunctionDecl& function = *mark.function;
  const LangOptions& language = unit_.ast->getLangOpts();
  const Stmt& body = *function.getBody();
  std::variant<Original, FormObstacle> original = describeOriginal(mark, graph_.instancesOf(function));
  if (const auto* obstacle = std::get_if<FormObstacle>(&original)) return refuse(Obstacle{*obstacle});

  Outline outline;
  outline.start = positionOf(startWithPragmasOf(function));
  outline.bodyBegin = positionOf(body.getBeginLoc());
  outline.bodyInside = positionOf(Lexer::getLocForEndOfToken(body.getBeginLoc(), 0, sources_, language));
  outline.bodyEnd = positionOf(Lexer::getLocForEndOfToken(body.getEndLoc(), 0, sources_, language));
  outline.line = sources_.getPresumedLineNumber(function.getLocation());
  outline.isC = !language.CPlusPlus;
  outline.isC89 = outline.isC && !language.C99;
  outline.isConstexpr = function.isConstexpr() || (isLambdaCallOperator(&function) && language.CPlusPlus17);
  if (function.isConstexpr() && graph_.isRecursive(function)) {
    const StringRef file = sources_.getBufferData(sources_.getFileID(body.getBeginLoc()));
    outline.repeatsBody = canRepeatBody(function, file.slice(outline.bodyBegin.offset, outline.bodyEnd.offset));
    if (!outline.repeatsBody && !mark.isRequested) return refuse(Obstacle{FormObstacle{FormObstacle::ConstexprDepth}});
  }
  outline.isTryBlock = isa<CXXTryStmt>(body);
  outline.isShared = isShared(function);
  outline.hasLambdas = hasLambdas(body);
  outline.functionName = function.getNameAsString();
  outline.prefix = prefix_;
  if (outline.isC) outline.resultVariable = resultVariableOf(function);
  outline.original = std::get<Original>(std::move(original));
  outline.original.name = nameForOriginal(function, outline.original.isClosure);
  return outline;
}

}  // namespace memoize
