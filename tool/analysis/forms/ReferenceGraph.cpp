#include "analysis/forms/ReferenceGraph.h"

#include "analysis/ast/Types.h"
#include "clang/AST/ExprCXX.h"

namespace memoize {

using namespace clang;

ReferenceGraph::ReferenceGraph(const Declarations& declarations) {
  for (const FunctionDecl* function : declarations.definitions) {
    if (!function->isTemplated()) instances_[nodeOf(*function)].push_back(function);
  }
}

const FunctionDecl* ReferenceGraph::nodeOf(const FunctionDecl& function) {
  return patternOf(function).getCanonicalDecl();
}

ReferenceGraph::Functions ReferenceGraph::reachable(const FunctionDecl& start, Edges edges) {
  Functions found = edges(*nodeOf(start));
  for (std::size_t next = 0; next < found.size(); ++next) found.set_union(edges(*found[next]));
  return found;
}

ReferenceGraph::Functions ReferenceGraph::namedIn(const Stmt* statement) {
  Functions found;
  const auto add = [&](const Decl* declaration) {
    if (const auto* function = dyn_cast_if_present<FunctionDecl>(declaration)) found.insert(nodeOf(*function));
  };
  walk(statement, [&](const Stmt& part) {
    if (const auto* use = dyn_cast<DeclRefExpr>(&part)) add(use->getDecl());
    if (const auto* member = dyn_cast<MemberExpr>(&part)) add(member->getMemberDecl());
    if (const auto* construction = dyn_cast<CXXConstructExpr>(&part)) {
      add(construction->getConstructor());
      add(construction->getConstructor()->getParent()->getDestructor());
    }
    return true;
  });
  return found;
}

ArrayRef<const FunctionDecl*> ReferenceGraph::instancesOf(const FunctionDecl& function) const {
  const auto found = instances_.find(nodeOf(function));
  if (found == instances_.end()) return {};
  return found->second;
}

ReferenceGraph::Functions ReferenceGraph::below(const FunctionDecl& function) {
  return reachable(function, [this](const FunctionDecl& caller) -> const Functions& {
    const auto [entry, isNew] = callees_.try_emplace(&caller);
    if (!isNew) return entry->second;
    for (const FunctionDecl* instance : instancesOf(caller)) {
      entry->second.set_union(namedIn(instance->getBody()));
      if (const auto* constructor = dyn_cast<CXXConstructorDecl>(instance)) {
        for (const CXXCtorInitializer* member : constructor->inits())
          entry->second.set_union(namedIn(member->getInit()));
      }
    }
    return entry->second;
  });
}

}  // namespace memoize
