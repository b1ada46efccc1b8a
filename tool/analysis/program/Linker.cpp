#include "analysis/program/Linker.h"

#include "analysis/ast/Types.h"
#include "clang/AST/Attr.h"
#include "clang/AST/Mangle.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/Support/xxhash.h"

namespace memoize {

using namespace clang;

namespace {

StringRef wordFor(const NamedDecl& declaration) {
  if (declaration.getIdentifier()) return declaration.getName();
  const bool isSpecial = isa<CXXConstructorDecl, CXXDestructorDecl>(declaration);
  return isSpecial ? cast<CXXMethodDecl>(declaration).getParent()->getName() : "operator";
}

bool isReplaceable(const Decl& definition) { return definition.hasAttr<WeakAttr>(); }

/// A library's hook, or a C function of the library table, which the program may define for itself. An allocator is
/// taken to act as the library's does.
bool mayBeInterposed(const FunctionDecl& function) {
  if (function.getIdentifier() && findFact(LibraryEntry::Hook, qualifiedName(function))) return true;
  if (!function.isExternC() || !function.getIdentifier() || function.getName().starts_with("__")) return false;
  const LibraryEntry* entry = findInLibrary(function.getName());
  return entry && !entry->isAllocator();
}

void forEachExport(const AstUnit& unit, llvm::function_ref<void(const NamedDecl&)> visit) {
  for (const FunctionDecl* function : unit.declarations.definitions) {
    if (!function->isTemplated() && function->isExternallyVisible() && !isReplaceable(*function)) visit(*function);
  }
  for (const VarDecl* variable : unit.declarations.globals) {
    if (variable->hasInit() && variable->isExternallyVisible() && !isReplaceable(*variable)) visit(*variable);
  }
}

}  // namespace

std::map<std::string, bool> exportsOf(const AstUnit& unit) {
  std::map<std::string, bool> exports;
  ASTNameGenerator mangler(*unit.ast);
  forEachExport(unit, [&](const NamedDecl& definition) {
    if (isLibrary(definition)) return;
    const auto* function = dyn_cast<FunctionDecl>(&definition);
    exports[mangler.getName(&definition)] =
        function ? function->isInlined() || function->isTemplateInstantiation() : cast<VarDecl>(definition).isInline();
  });
  return exports;
}

Linker::Linker(const AstUnit& home, OtherUnits& others) : home_(home), others_(others) { add(home); }

Linker::~Linker() = default;

Linker::Index& Linker::add(const AstUnit& unit) {
  std::unique_ptr<Index>& index = indexes_[unit.ast];
  if (index) return *index;
  index = std::make_unique<Index>();
  index->unit = &unit;
  index->mangler = std::make_unique<ASTNameGenerator>(*unit.ast);
  for (const Mark& mark : unit.marks.marks) index->marks[mark.function->getCanonicalDecl()] = &mark;
  forEachExport(unit,
                [&](const NamedDecl& definition) { index->exported[wordFor(definition)].push_back(&definition); });
  return *index;
}

const FunctionDecl* Linker::definitionOf(const FunctionDecl& function) {
  if (const FunctionDecl* definition = nullptr; function.hasBody(definition) && definition->getBody()) {
    return isReplaceable(*definition) ? nullptr : definition;
  }
  return dyn_cast_if_present<FunctionDecl>(findElsewhere(function));
}

const VarDecl* Linker::definitionOf(const VarDecl& variable) {
  if (const VarDecl* definition = nullptr; variable.getAnyInitializer(definition)) {
    return isReplaceable(*definition) ? nullptr : definition;
  }
  return dyn_cast_if_present<VarDecl>(findElsewhere(variable));
}

std::vector<const FunctionDecl*> Linker::rivalDefinitionsOf(const FunctionDecl& function) {
  std::vector<const FunctionDecl*> rivals;
  const std::optional<Symbol> symbol = importedAs(function);
  for (const AstUnit* definer : symbol ? others_.definersOf(*symbol) : std::vector<const AstUnit*>()) {
    if (const auto* rival = dyn_cast_if_present<FunctionDecl>(definitionIn(*definer, *symbol))) rivals.push_back(rival);
  }
  return rivals;
}

const NamedDecl* Linker::definitionIn(const AstUnit& unit, const Symbol& symbol) {
  for (const NamedDecl* candidate : add(unit).exported.lookup(symbol.word)) {
    if (symbolOf(*candidate) == symbol.name) return candidate;
  }
  return nullptr;
}

std::optional<std::string> Linker::summaryOf(const FunctionDecl& function) {
  const std::optional<Symbol> symbol = function.hasBody() ? std::nullopt : importedAs(function);
  return symbol ? others_.summaryOf(*symbol) : std::nullopt;
}

std::optional<Symbol> Linker::importedAs(const NamedDecl& declaration) {
  const auto* function = dyn_cast<FunctionDecl>(&declaration);
  const bool isOfLibrary =
      (function && function->getBuiltinID() && function->isImplicit()) || isLibrary(*declaration.getMostRecentDecl());
  if (!declaration.isExternallyVisible() || (isOfLibrary && !(function && mayBeInterposed(*function))))
    return std::nullopt;
  return Symbol{symbolOf(declaration), wordFor(declaration).str(), isOfLibrary};
}

const NamedDecl* Linker::findElsewhere(const NamedDecl& declaration) {
  const std::optional<Symbol> symbol = importedAs(declaration);
  const AstUnit* definer = symbol ? others_.definerOf(*symbol) : nullptr;
  return definer ? definitionIn(*definer, *symbol) : nullptr;
}

std::string Linker::symbolOf(const NamedDecl& declaration) {
  return indexOf(declaration.getASTContext()).mangler->getName(&declaration);
}

std::string Linker::identityOf(const ASTContext& unit) {
  const SourceManager& sources = unit.getSourceManager();
  std::string identity = std::to_string(llvm::xxh3_64bits(sources.getBufferData(sources.getMainFileID())));
  // Files with the same text differ in what they define.
  const std::vector<const FunctionDecl*>& functions = unitOf(unit).declarations.definitions;
  const auto first = llvm::find_if(functions, [](const FunctionDecl* one) {
    return one->isExternallyVisible() && !one->isInlined() && !one->isTemplated() && !one->isTemplateInstantiation() &&
           !isa<CXXConstructorDecl, CXXDestructorDecl>(one);
  });
  return first == functions.end() ? identity : identity + symbolOf(**first);
}

bool Linker::areSame(const FunctionDecl& left, const FunctionDecl& right) {
  if (&left.getASTContext() == &right.getASTContext()) return declaresSameEntity(&left, &right);
  return wordFor(left) == wordFor(right) && symbolOf(left) == symbolOf(right);
}

const Mark* Linker::markOf(const FunctionDecl& function) {
  const Index& index = indexOf(function.getASTContext());
  return index.marks.empty() ? nullptr : index.marks.lookup(patternOf(function).getCanonicalDecl());
}

}  // namespace memoize
