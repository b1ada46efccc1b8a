#include "analysis/parts/Outlines.h"

#include "analysis/ast/Naming.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

Error checkKind(const FunctionDecl& function) {
  const bool isC = !function.getASTContext().getLangOpts().CPlusPlus;
  if (isa<CXXConstructorDecl, CXXDestructorDecl>(function)) return refuse("it is a constructor or a destructor");
  if (function.isMain()) return refuse("it is 'main'");
  if (function.isDefaulted() || function.isDeleted()) return refuse("it has no body of its own");
  if (function.isVariadic())
    return refuse("it takes a variable number of arguments", "pass an array, or use a parameter pack");
  if (function.isConsteval()) return refuse("it only runs at compile time");
  if (function.isNoReturn()) return refuse("it never returns");
  if (isa<CoroutineBodyStmt>(function.getBody())) return refuse("it is a coroutine");
  if (function.isMultiVersion() || function.hasAttr<NakedAttr>() || function.hasAttr<ReturnsTwiceAttr>() ||
      function.hasAttr<WeakAttr>()) {
    return refuse("it has an attribute that lets other code stand in for its body");
  }
  if (isC && function.isInlineSpecified() && function.isExternallyVisible()) {
    return refuse("C allows no table in a function that is 'inline' but not 'static'", "make it 'static inline'");
  }
  if (isC && !function.hasWrittenPrototype() && function.getNumParams() > 0) {
    return refuse("it has an old-style parameter list", "declare the parameters between the parentheses");
  }
  if (isC &&
      llvm::any_of(function.parameters(), [](const ParmVarDecl* p) { return p->getStorageClass() == SC_Register; })) {
    return refuse("a parameter is declared 'register', so it has no address", "remove 'register'");
  }
  return Error::success();
}

/// The uses that a body makes of the name of the function that it is in.
struct OwnNames {
  std::map<std::string, std::string> values;  ///< In the body itself.
  bool reachesResult = false;                 ///< One of those is outside a failing assertion.
  bool inNestedFunction = false;
  bool cannotBeKept = false;

  void search(const Stmt* statement, bool isNested, bool inAssertion) {
    walk(statement, [&](const Stmt& part) {
      if (const auto* name = dyn_cast<PredefinedExpr>(&part)) {
        const StringLiteral* value = name->getFunctionName();
        if (!isNested)
          values[PredefinedExpr::getIdentKindName(name->getIdentKind()).str()] = value ? value->getBytes() : "";
        reachesResult |= !isNested && !inAssertion;
        inNestedFunction |= isNested;
        cannotBeKept |= isNested && !inAssertion && name->getIdentKind() == PredefinedIdentKind::PrettyFunction;
      } else if (const auto* location = dyn_cast<SourceLocExpr>(&part)) {
        cannotBeKept |=
            !inAssertion && llvm::is_contained({SourceLocIdentKind::Function, SourceLocIdentKind::SourceLocStruct},
                                               location->getIdentKind());
      } else if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(&part)) {
        search(argument->getExpr(), isNested, inAssertion);
      } else if (const auto* lambda = dyn_cast<LambdaExpr>(&part); lambda && &part != statement) {
        search(lambda->getBody(), true, inAssertion);
        return false;
      } else if (const auto* declarations = dyn_cast<DeclStmt>(&part)) {
        for (const Decl* local : declarations->decls()) {
          const auto* record = dyn_cast<CXXRecordDecl>(local);
          if (!record || !record->isThisDeclarationADefinition()) continue;
          for (const CXXMethodDecl* method : record->methods()) search(method->getBody(), true, false);
        }
      } else if (const auto* call = dyn_cast<CallExpr>(&part); call && !inAssertion && endsProgram(*call)) {
        search(call, isNested, true);
        return false;
      }
      return true;
    });
  }

  static bool endsProgram(const CallExpr& call) {
    const LibraryEntry* entry =
        call.getDirectCallee() ? findInLibrary(qualifiedName(*call.getDirectCallee())) : nullptr;
    return entry && entry->model == LibraryEntry::Exit;
  }
};

bool namesItself(const FunctionDecl& function) {
  bool found = false;
  walk(function.getBody(), [&](const Stmt& part) {
    const auto* use = dyn_cast<DeclRefExpr>(&part);
    const auto* member = dyn_cast<MemberExpr>(&part);
    const auto* overloads = dyn_cast<OverloadExpr>(&part);
    found |= declaresSameEntity(use      ? use->getDecl()
                                : member ? member->getMemberDecl()
                                         : nullptr,
                                &function) ||
             (overloads && overloads->getName() == function.getDeclName() && function.getIdentifier());
    return !found;
  });
  return found;
}

std::string declare(QualType type, const Twine& name, const ASTContext& unit) {
  std::string text;
  llvm::raw_string_ostream out(text);
  type.print(out, sourcePolicy(unit), name);
  return text;
}

/// Passing it on to a sibling does nothing that the program could notice.
bool canPassOn(const ParmVarDecl& parameter) {
  const CXXRecordDecl* record = parameter.getType()->getAsCXXRecordDecl();
  if (!parameter.getIdentifier() || !record)
    return parameter.getIdentifier() || !parameter.getASTContext().getLangOpts().CPlusPlus;
  if (record->isTriviallyCopyable()) return record->hasSimpleCopyConstructor();
  return !parameter.getType().isConstQualified() && record->isInStdNamespace() &&
         llvm::is_contained({"basic_string", "vector", "map", "set"}, record->getName());
}

/// The type that a sibling returns, as it can be spelled before the function. Empty if there can be no sibling.
std::optional<std::string> siblingResult(const FunctionDecl& function, const Twine& declarator) {
  const ASTContext& unit = function.getASTContext();
  const QualType written = function.getDeclaredReturnType().getUnqualifiedType();
  if (!unit.getLangOpts().CPlusPlus) return declare(written, declarator, unit);
  if (isa<CXXMethodDecl>(function) || function.getTemplatedKind() != FunctionDecl::TK_NonTemplate ||
      function.isTemplated() || function.getQualifier() || function.getFriendObjectKind() ||
      !llvm::all_of(function.parameters(), [](auto* p) { return canPassOn(*p); })) {
    return std::nullopt;
  }
  if (!written->getContainedDeducedType() && !function.getType()->castAs<FunctionProtoType>()->hasTrailingReturn()) {
    return declare(written, declarator, unit);
  }
  const QualType deduced = function.getReturnType().getUnqualifiedType();
  const TagDecl* tag = deduced->getAsTagDecl();
  const auto name =
      deduced->isPointerType() || (tag && function.Encloses(tag)) ? std::nullopt : Naming(function).type(deduced);
  return name ? std::optional(*name + " " + declarator.str()) : std::nullopt;
}

void describeSibling(const FunctionDecl& function, Outline& outline) {
  const ASTContext& unit = function.getASTContext();
  std::vector<std::string> parameters;
  for (const ParmVarDecl* parameter : function.parameters()) {
    if (!parameter->getIdentifier()) continue;
    const std::string name = parameter->getName().str();
    const QualType type = parameter->getOriginalType();
    parameters.push_back((parameter->hasAttr<UnusedAttr>() ? "__attribute__((unused)) " : "") +
                         declare(type, name, unit));
    const bool moves =
        type->isRValueReferenceType() || (type->getAsCXXRecordDecl() && !type.isTriviallyCopyableType(unit));
    outline.arguments.push_back(moves ? "static_cast<decltype(" + name + ")&&>(" + name + ")" : name);
  }
  const std::string list = parameters.empty() && outline.isC ? "void" : llvm::join(parameters, ", ");
  llvm::raw_string_ostream out(outline.prototype);
  for (const Attr* attribute : function.attrs()) {
    if (const auto* target = dyn_cast<TargetAttr>(attribute))
      out << "__attribute__((target(\"" << target->getFeaturesStr() << "\"))) ";
  }
  out << "static "
      << (function.isConstexpr()         ? "constexpr "
          : function.isInlineSpecified() ? "inline "
                                         : "")
      << siblingResult(function, outline.original + "(" + list + ")").value_or("");
}

}  // namespace

Outlines::Outlines(const AstUnit& unit)
    : unit_(unit), sources_(unit.ast->getSourceManager()), starts_(unit.scan.statementStarts) {
  llvm::sort(starts_);
  const auto isTaken = [&](const NamedDecl* declaration) {
    return isa<VarDecl>(declaration) && declaration->getIdentifier() && declaration->getName().starts_with(prefix_);
  };
  for (int attempt = 2; llvm::any_of(unit.declarations.written, isTaken); ++attempt)
    prefix_ = "memoize" + std::to_string(attempt) + "_";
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

Error Outlines::checkPlace(const FunctionDecl& function) const {
  const SourceRange body = function.getBody()->getSourceRange();
  if (body.getBegin().isMacroID() || body.getEnd().isMacroID()) {
    return refuse("its body comes from a macro", "move the body out of the macro, or mark a function that calls it");
  }
  const auto [file, offset] = sources_.getDecomposedLoc(body.getBegin());
  const SourceLocation begin = sources_.getExpansionLoc(function.getBeginLoc());
  if (!sources_.getFileEntryForID(file) || sources_.getFileID(body.getEnd()) != file ||
      sources_.getFileID(begin) != file) {
    return refuse("it does not stand in one file");
  }
  if (const auto count = bodiesAt_.find({sources_.getFileEntryForID(file), offset});
      count != bodiesAt_.end() && count->second > 1) {
    return refuse("its file is included several times, and defines another function each time");
  }
  for (const DeclContext* scope = function.getLexicalParent(); scope; scope = scope->getLexicalParent()) {
    if (isa<NamedDecl>(scope) &&
        sources_.getFileID(sources_.getExpansionLoc(cast<Decl>(scope)->getLocation())) != file) {
      return refuse(
          "its file is included inside a namespace, a class or a function, where the runtime's header cannot be");
    }
  }
  const SourceLocation start = startOf(function);
  const TagDecl* tag = function.getReturnType()->getAsTagDecl();
  if (tag && sources_.isPointWithin(tag->getLocation(), begin, body.getBegin()))
    return refuse("it defines its own result type");
  // Clang drops the attribute, and the original would be compiled without it.
  const StringRef head = sources_.getBufferData(file).slice(sources_.getFileOffset(start), offset);
  if (!isLambdaCallOperator(&function) && (head.contains("optimize(") || head.contains("optimize__(")) &&
      (head.contains("__attribute") || head.contains("gnu::"))) {
    return refuse("its 'optimize' attribute cannot be given to the original", "use '#pragma GCC optimize' around it");
  }
  return Error::success();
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
    if (isLocal ? !siblings_.contains({file, candidate}) : siblings_.emplace(file, candidate).second) return candidate;
  }
}

llvm::Expected<Outline> Outlines::of(const Mark& mark) {
  const FunctionDecl& function = *mark.function;
  if (Error error = checkKind(function)) return error;
  if (Error error = checkPlace(function)) return error;
  const ASTContext& ast = *unit_.ast;
  const Stmt& body = *function.getBody();

  Outline outline;
  outline.start = positionOf(startOf(function));
  outline.bodyBegin = positionOf(body.getBeginLoc());
  outline.bodyEnd = positionOf(Lexer::getLocForEndOfToken(body.getEndLoc(), 0, sources_, ast.getLangOpts()));
  outline.line = sources_.getPresumedLineNumber(function.getLocation());
  outline.isC = !ast.getLangOpts().CPlusPlus;
  outline.isConstexpr = function.isConstexpr() || (isLambdaCallOperator(&function) && ast.getLangOpts().CPlusPlus17);
  outline.isTryBlock = isa<CXXTryStmt>(body);
  outline.isShared = function.isExternallyVisible() && (function.isInlined() || function.isTemplated());
  outline.prefix = prefix_;
  outline.functionName = function.getNameAsString();

  OwnNames names;
  names.search(&body, false, false);
  if (names.cannotBeKept || (names.reachesResult && names.inNestedFunction)) {
    return refuse("it asks for its own name in a way that would show the original's");
  }
  const bool closuresAreConstant = !function.isConstexpr() || ast.getLangOpts().CPlusPlus17;
  if (!names.inNestedFunction && (closuresAreConstant || names.reachesResult))
    outline.ownNames.assign(names.values.begin(), names.values.end());
  // Only inside the function itself does the compiler give the function's own name.
  outline.isClosure = !siblingResult(function, "") || (!outline.isC && !outline.ownNames.empty());
  outline.original = nameForOriginal(function, outline.isClosure);

  const QualType result = function.getDeclaredReturnType();
  if (outline.isC) outline.resultDeclaration = declare(function.getReturnType().getUnqualifiedType(), "%", ast);
  if (!outline.isClosure) {
    describeSibling(function, outline);
    return outline;
  }
  if (!closuresAreConstant)
    return refuse("before C++17, this constexpr function's body cannot move into a closure",
                  "compile as C++17, or remove 'constexpr'");
  if (function.hasAttr<TargetAttr>()) return refuse("its 'target' attribute cannot be given to the original");
  const DeducedType* deduced = result->getContainedDeducedType();
  if (deduced && namesItself(function))
    return refuse("it is recursive, and its result type is deduced", "write the result type out");
  const bool isImplicit =
      isLambdaCallOperator(&function) && (deduced || result->isSpecificBuiltinType(BuiltinType::Dependent));
  outline.resultType = isImplicit || deduced ? "auto" : declare(result.getUnqualifiedType(), "", ast);
  if (StringRef(outline.resultType).contains("-parameter-")) {
    return refuse("its result type depends on a template parameter that has no name", "name the parameter");
  }
  return outline;
}

}  // namespace memoize
