#include "analysis/Linker.h"

#include "analysis/Types.h"
#include "clang/AST/Attr.h"
#include "clang/AST/Mangle.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {

using namespace clang;

namespace {

/// A word that a file must contain to define it, unless a macro or a header does that.
StringRef wordFor(const NamedDecl& declaration) {
  if (declaration.getIdentifier()) return declaration.getName();
  const auto* method = dyn_cast<CXXMethodDecl>(&declaration);
  return method ? method->getParent()->getName() : "operator";
}

bool isReplaceable(const Decl& definition) { return definition.hasAttr<WeakAttr>(); }

}  // namespace

Linker::Linker(const AstUnit& home, FindUnits findUnits) : home_(home), findUnits_(std::move(findUnits)) { add(home); }

Linker::~Linker() = default;

Linker::Index& Linker::add(const AstUnit& unit) {
  std::unique_ptr<Index>& index = indexes_[unit.ast];
  if (index) return *index;
  index = std::make_unique<Index>();
  index->unit = &unit;
  index->mangler = std::make_unique<ASTNameGenerator>(*unit.ast);
  for (const Mark& mark : unit.marks.marks) index->marks[mark.function->getCanonicalDecl()] = &mark;
  for (const FunctionDecl* function : unit.declarations.definitions) {
    if (!function->isTemplated() && function->isExternallyVisible()) {
      index->exported[wordFor(*function)].push_back(function);
    }
  }
  for (const VarDecl* variable : unit.declarations.globals) {
    if (variable->hasInit() && variable->isExternallyVisible()) index->exported[wordFor(*variable)].push_back(variable);
  }
  return *index;
}

const FunctionDecl* Linker::definitionOf(const FunctionDecl& function) {
  if (const FunctionDecl* definition = nullptr; function.hasBody(definition) && definition->getBody()) {
    return isReplaceable(*definition) ? nullptr : definition;
  }
  return function.getBuiltinID() && function.isImplicit() ? nullptr
                                                          : cast_if_present<FunctionDecl>(findElsewhere(function));
}

const VarDecl* Linker::definitionOf(const VarDecl& variable) {
  if (const VarDecl* definition = nullptr; variable.getAnyInitializer(definition)) {
    return isReplaceable(*definition) ? nullptr : definition;
  }
  return cast_if_present<VarDecl>(findElsewhere(variable));
}

const NamedDecl* Linker::findElsewhere(const NamedDecl& declaration) {
  if (!declaration.isExternallyVisible() || isLibrary(*declaration.getMostRecentDecl())) return nullptr;
  const std::string symbol = symbolOf(declaration);
  const StringRef word = wordFor(declaration);
  for (const StringRef filter : {word, StringRef()}) {
    std::vector<const AstUnit*> units = findUnits_(filter);
    units.insert(units.begin(), &home_);
    const NamedDecl* found = nullptr;
    const AstUnit* foundIn = nullptr;
    for (const AstUnit* unit : units) {
      for (const NamedDecl* candidate : add(*unit).exported.lookup(word)) {
        if (candidate->getKind() != declaration.getKind() || symbolOf(*candidate) != symbol) continue;
        const auto* function = dyn_cast<FunctionDecl>(candidate);
        if (isReplaceable(*candidate) ||
            (found && function && (function->isInlined() || function->isTemplateInstantiation())))
          continue;
        if (found) return nullptr;
        found = candidate;
        foundIn = unit;
      }
    }
    if (!found) continue;
    if (foundIn != &home_) used_.insert(foundIn);
    return found;
  }
  return nullptr;
}

std::string Linker::symbolOf(const NamedDecl& declaration) {
  return indexOf(declaration.getASTContext()).mangler->getName(&declaration);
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
