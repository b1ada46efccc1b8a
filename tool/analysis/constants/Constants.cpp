#include "analysis/constants/Constants.h"

#include "analysis/ast/Shapes.h"
#include "analysis/ast/Types.h"
#include "clang/AST/Attr.h"

namespace memoize {

using namespace clang;

namespace {

bool isPrivateToUnit(const VarDecl& variable) {
  return (variable.isStaticLocal() || !variable.isExternallyVisible()) && !variable.hasAttr<UsedAttr>() &&
         !variable.hasAttr<SectionAttr>() && !isLibrary(variable);
}

/// Or an array of them, so that a key can hold it.
bool isPublicNumber(const VarDecl& variable) {
  return !variable.isCXXClassMember() && !variable.getName().starts_with("_") &&
         !variable.getType()->isIncompleteType() && variable.getType()->getBaseElementTypeUnsafe()->isArithmeticType();
}

bool turnsAddressIntoNumber(const Expr* value) {
  bool found = false;
  walk(value, [&](const Stmt& part) {
    found |= isa<CastExpr>(part) && cast<CastExpr>(part).getCastKind() == CK_PointerToIntegral;
    return !found;
  });
  return found;
}

}  // namespace

const Constants::Uses& Constants::usesIn(const ASTContext& unit) {
  const auto [entry, added] = uses_.try_emplace(&unit);
  Uses& uses = entry->second;
  if (!added) return uses;

  const Declarations& declarations = program_.linker().unitOf(unit).declarations;
  llvm::SetVector<FunctionId> functions;
  for (const FunctionDecl* function : declarations.definitions) {
    if (!function->isTemplated()) functions.insert(program_.idOf(*function));
  }
  for (const VarDecl* variable : declarations.globals) {
    if (!variable->hasInit()) continue;
    if (!isStaticallyInitialised(*variable) && !variable->isStaticLocal())
      functions.insert(program_.initialiserOf(*variable));
    if (!isStaticallyInitialised(*variable) || pointerCells(unit, variable->getType()).empty()) continue;
    for (const Object target : program_.staticTargetsOf(*variable)) {
      if (target.kind == Object::Global) uses.holders[target.id].push_back(variable);
    }
  }
  for (const FunctionId function : functions) {
    for (const Body::AddressOf& address : program_.body(function).addresses) {
      if (address.object.kind == Object::Global) uses.functions[address.object.id].insert(function);
    }
  }
  // Default arguments and member initialisers run in code that may be a library's, or that nobody wrote.
  for (const NamedDecl* declaration : declarations.written) {
    const auto* field = dyn_cast<FieldDecl>(declaration);
    const auto* parameter = dyn_cast<ParmVarDecl>(declaration);
    const Expr* value = field ? field->getInClassInitializer() : parameter ? parameter->getInit() : nullptr;
    walk(value, [&](const Stmt& part) {
      const auto* use = dyn_cast<DeclRefExpr>(&part);
      const auto* named = use ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
      if (named && named->hasGlobalStorage() && !named->isTemplated()) uses.usedUnseen.insert(program_.idOf(*named));
      return true;
    });
  }
  return uses;
}

bool Constants::isEffectivelyConst(const VarDecl& variable) {
  const std::uint32_t global = program_.idOf(variable);
  if (const auto known = verdicts_.find(global); known != verdicts_.end()) return known->second;
  if (!isPrivateToUnit(variable)) return false;

  const Uses& uses = usesIn(variable.getASTContext());
  llvm::SetVector<std::uint32_t> ways;  // The global, and those through which it can be reached.
  ways.insert(global);
  bool isConstant = true;
  for (std::size_t i = 0; isConstant && i < ways.size(); ++i) {
    for (const VarDecl* holder : uses.holders.lookup(ways[i])) {
      isConstant &= isPrivateToUnit(*holder) && !program_.initialPointers(program_.idOf(*holder)).targets.empty();
      ways.insert(program_.idOf(*holder));
    }
  }
  for (const std::uint32_t way : ways) {
    isConstant &= !uses.usedUnseen.contains(way);
    const auto users = uses.functions.find(way);
    if (!isConstant || users == uses.functions.end()) continue;
    isConstant = llvm::none_of(users->second, [&](FunctionId function) { return mayChange(function, global, ways); });
  }
  return verdicts_[global] = isConstant;
}

bool Constants::isFixedByCode(const VarDecl& variable) {
  const std::uint32_t global = program_.idOf(variable);
  if (const auto [known, added] = fixed_.try_emplace(global, false); !added) return known->second;
  if (!isImmutable(variable) && !isEffectivelyConst(variable)) return false;
  const VarDecl* definition = program_.linker().definitionOf(variable);
  bool isFixed = false;
  if (isLibrary(variable) && (!definition || variable.isStaticLocal())) {
    isFixed = variable.isStaticLocal() || !isPublicNumber(variable);
  } else if (!definition) {
    isFixed = !variable.isExternallyVisible() && isStaticallyInitialised(variable);
  } else {
    isFixed = isStaticallyInitialised(*definition) ? !turnsAddressIntoNumber(definition->getInit())
                                                   : isComputedFromConstants(*definition);
  }
  return fixed_[global] = isFixed;
}

bool Constants::isComputedFromConstants(const VarDecl& definition) {
  const Summary& summary = finishingSummaries_.of(finishing_.initialiserOf(definition));
  if (!summary.effects.empty() || summary.tooLarge || !summary.openCalls.empty()) return false;
  const std::uint32_t self = finishing_.idOf(definition);
  const auto isFixed = [&](Object object) {
    return object.kind != Object::Global || object.id == self ||
           isFixedByCode(finishing_.globalIn(object.id, definition.getASTContext()));
  };
  // What a constant points at need not be one.
  const auto mayLeadAstray = [&](const Summary::Load& load) {
    const Object from = summary.nodes[load.from];
    if (from.kind != Object::Global || from.id == self) return false;
    const VarDecl& holder = finishing_.globalIn(from.id, definition.getASTContext());
    const auto& functions = program_.linker().unitOf(holder.getASTContext()).declarations.definitions;
    return functions.empty() || !Shapes(holder.getASTContext(), Naming(*functions.front()), nullptr)
                                     .isDeeplyConst(holder.getType().withConst());
  };
  return llvm::all_of(summary.nodes, isFixed) && llvm::none_of(summary.loads, mayLeadAstray) &&
         llvm::none_of(summary.accesses, [](const Summary::Access& use) { return use.kind == AccessKind::Address; });
}

bool Constants::mayChange(FunctionId function, std::uint32_t global, const llvm::SetVector<std::uint32_t>& ways) {
  const Summary& summary = summaries_.of(function);
  // What the global owns, such as the elements of a vector, is part of it.
  std::vector<bool> isPart(summary.nodes.size());
  for (NodeId node = 0; node < summary.nodes.size(); ++node) {
    isPart[node] = summary.nodes[node].kind == Object::Global && summary.nodes[node].id == global;
  }
  for (const Summary::Load& load : summary.loads) isPart[load.to] = isPart[load.to] || isPart[load.from];

  const auto escapes = [&](const PointerSet& pointers) {
    return llvm::any_of(pointers, [&](Pointer pointer) {
      const Object object = summary.nodes[pointer.node];
      return isPart[pointer.node] || (object.kind == Object::Global && ways.contains(object.id));
    });
  };
  const auto changes = [&](const Summary::Access& access) {
    return isPart[access.at.node] && access.kind != AccessKind::Read && access.kind != AccessKind::Alignment;
  };
  return summary.tooLarge || escapes(summary.returned) || llvm::any_of(summary.accesses, changes) ||
         llvm::any_of(summary.stores, [&](const Summary::Store& store) { return escapes(store.values); }) ||
         llvm::any_of(summary.openCalls,
                      [&](const Summary::OpenCall& call) { return llvm::any_of(call.arguments, escapes); });
}

}  // namespace memoize
