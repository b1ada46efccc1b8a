#include "analysis/constants/Constants.h"

#include "analysis/ast/Shapes.h"
#include "analysis/ast/Types.h"
#include "analysis/models/Escapes.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {

using namespace clang;

namespace {

bool isPrivateToUnit(const VarDecl& variable) {
  const VarDecl& latest = *variable.getMostRecentDecl();
  const bool hasOtherName = latest.hasAttr<UsedAttr>() || latest.hasAttr<SectionAttr>() ||
                            latest.hasAttr<AliasAttr>() || latest.hasAttr<AsmLabelAttr>();
  // The members of an anonymous union or a structured binding are used under names of their own.
  return (variable.isStaticLocal() || !variable.isExternallyVisible()) && variable.getIdentifier() && !hasOtherName &&
         !isLibrary(variable);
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

/// The order holds only within a unit, and no fingerprint shows it.
bool mayBeInitialisedAfter(const VarDecl& source, const VarDecl& reader) {
  if (!isInitialisedAtStartup(source) || !isInitialisedAtStartup(reader)) return false;
  const VarDecl* definition = source.getDefinition();
  const ASTContext& unit = reader.getASTContext();
  return !definition || &definition->getASTContext() != &unit ||
         !unit.getSourceManager().isBeforeInTranslationUnit(definition->getLocation(), reader.getLocation());
}

const CXXDestructorDecl* destructorOf(const VarDecl& variable) {
  const CXXRecordDecl* record = variable.getType()->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  return record && record->hasDefinition() && !record->hasTrivialDestructor() ? record->getDestructor() : nullptr;
}

/// By node: whether it is `whole`, or is loaded from it, as the elements of a vector are.
std::vector<bool> partsOf(const Summary& summary, Object whole) {
  std::vector<bool> isPart(summary.nodes.size());
  for (NodeId node = 0; node < summary.nodes.size(); ++node) isPart[node] = summary.nodes[node] == whole;
  for (const Summary::Load& load : summary.loads) isPart[load.to] = isPart[load.to] || isPart[load.from];
  return isPart;
}

/// A hit replays such a write, and runs none of the code that is in sight.
bool mayBeWrittenByHit(const VarDecl& variable, const AstUnit& unit) {
  const auto writesIt = [&](const Clause& clause) {
    return llvm::is_contained({Clause::Out, Clause::InOut, Clause::Counter}, clause.kind) &&
           llvm::any_of(clause.subject, [&](const Word& word) { return word.text == variable.getName(); });
  };
  return llvm::any_of(unit.marks.marks, [&](const Mark& mark) { return llvm::any_of(mark.clauses, writesIt); });
}

/// The summary then leaves out some of what happens.
bool isIncomplete(const Summary& summary) {
  return summary.tooLarge || llvm::any_of(summary.effects, [](const Summary::Performed& performed) {
           return performed.effect->kind == Effect::UnknownPointer;
         });
}

}  // namespace

bool isThreadLocal(const VarDecl& variable) {
  return variable.getTLSKind() != VarDecl::TLS_None ||
         variable.getMostRecentDecl()->hasAttr<OMPThreadPrivateDeclAttr>();
}

bool isInitialisedAtStartup(const VarDecl& variable) {
  if (!variable.getASTContext().getLangOpts().CPlusPlus || variable.isStaticLocal() || isLibrary(variable))
    return false;
  if (variable.getTSCSpec() != TSCS_unspecified) return false;
  return !isStaticallyInitialised(variable) || variable.isWeak();
}

const Constants::Uses& Constants::usesIn(const ASTContext& unit) {
  const auto [entry, added] = uses_.try_emplace(&unit);
  Uses& uses = entry->second;
  if (!added) return uses;

  const References& references = uses.references = findReferences(*unit.getTranslationUnitDecl());
  for (const VarDecl* variable : program_.linker().unitOf(unit).declarations.globals) {
    if (!variable->hasInit() || !isStaticallyInitialised(*variable)) continue;
    bool& showsTargets = showsTargets_[variable] = !turnsAddressIntoNumber(variable->getInit());
    if (pointerCells(unit, variable->getType()).empty()) continue;
    for (const Object target : program_.staticTargetsOf(*variable)) {
      if (target.kind == Object::Global) uses.holders[target.id].push_back(variable);
      showsTargets &= target.kind != Object::Unknown;
    }
  }
  for (const VarDecl* variable : program_.linker().unitOf(unit).declarations.globals) {
    const auto found = references.byVariable.find(variable->getCanonicalDecl());
    if (found == references.byVariable.end() || !isPrivateToUnit(*variable)) continue;
    if (!llvm::all_of(found->second, [&](const VariableReference& one) { return account(*variable, one, uses); }))
      uses.unaccounted.insert(program_.idOf(*variable));
  }
  return uses;
}

/// Notes the code whose summary will show what the reference does. Returns false if there is none.
bool Constants::account(const VarDecl& variable, const VariableReference& reference, Uses& uses) {
  if (reference.form == VariableReference::NumberRead && !variable.getType()->isReferenceType()) return true;
  const ValueDecl* owner = reference.owner;
  if (!owner) return false;
  // Instantiations have their own references, but another unit may make others.
  if (owner->isTemplated()) return !variable.isExternallyVisible();

  FunctionId user = kNoFunction;
  if (const auto* function = dyn_cast<FunctionDecl>(owner)) {
    user = program_.idOf(*function);
    if (program_.libraryEntryOf(*function) || program_.definitionOf(user) != function) return false;
  } else if (const auto& holder = cast<VarDecl>(*owner); !holder.hasInit()) {
    return false;
  } else if (isStaticallyInitialised(holder)) {
    return showsTargets_.lookup(&holder);
  } else if (holder.isStaticLocal()) {
    return account(variable, {reference.form, dyn_cast_if_present<FunctionDecl>(holder.getParentFunctionOrMethod())},
                   uses);
  } else {
    user = program_.initialiserOf(holder);
  }
  uses.functions[program_.idOf(variable)].insert(user);
  return true;
}

bool Constants::hasOnlyKnownUses(const VarDecl& variable, const Uses& uses) {
  if (!isPrivateToUnit(variable) || uses.unaccounted.contains(program_.idOf(variable))) return false;
  const llvm::StringSet<>& symbols = uses.references.symbols;
  return symbols.empty() ||
         (!symbols.contains(variable.getName()) && !symbols.contains(program_.linker().symbolOf(variable)));
}

bool Constants::keepsValue(const VarDecl& variable) {
  if (!isImmutable(variable)) return isEffectivelyConst(variable);
  if (isLibrary(variable) || !destructorOf(variable)) return true;
  const std::uint32_t global = program_.idOf(variable);
  if (const auto known = keeps_.find(global); known != keeps_.end()) return known->second;
  // The language protects the object itself, but not the memory that it owns.
  const bool ownsMemory = !pointerCells(variable.getASTContext(), variable.getType()).empty();
  const bool keeps = (!ownsMemory || isConstructedInPrivate(variable)) && isDestroyedInPrivate(variable);
  return keeps_[global] = keeps;
}

bool Constants::isEffectivelyConst(const VarDecl& variable) {
  const std::uint32_t global = program_.idOf(variable);
  if (const auto known = verdicts_.find(global); known != verdicts_.end()) return known->second;
  if (!isPrivateToUnit(variable)) return false;

  const Uses& uses = usesIn(variable.getASTContext());
  Globals ways;  // The global, and those through which it can be reached.
  ways.insert(global);
  bool isConstant = hasOnlyKnownUses(variable, uses);
  for (std::size_t i = 0; isConstant && i < ways.size(); ++i) {
    for (const VarDecl* holder : uses.holders.lookup(ways[i])) {
      const std::uint32_t id = program_.idOf(*holder);
      isConstant &= hasOnlyKnownUses(*holder, uses) && !program_.initialPointers(id).targets.empty();
      ways.insert(id);
    }
  }
  for (const std::uint32_t way : ways) {
    const auto users = uses.functions.find(way);
    if (!isConstant || users == uses.functions.end()) continue;
    isConstant = llvm::none_of(users->second, [&](FunctionId function) { return mayChange(function, global, ways); });
  }
  isConstant = isConstant && isConstructedInPrivate(variable) && isDestroyedInPrivate(variable);
  return verdicts_[global] = isConstant;
}

bool Constants::mayChange(FunctionId function, std::uint32_t global, const Globals& ways) {
  if (losesAddresses(program_.body(function))) return true;
  const Summary& summary = summaries_.of(function);
  if (isIncomplete(summary)) return true;
  const std::vector<bool> isPart = partsOf(summary, {Object::Global, global});
  const auto isWay = [&](Pointer pointer) {
    const Object object = summary.nodes[pointer.node];
    return object.kind == Object::Global && ways.contains(object.id);
  };
  const auto escapes = [&](const PointerSet& pointers) {
    return llvm::any_of(pointers, [&](Pointer pointer) { return isPart[pointer.node] || isWay(pointer); });
  };
  const auto changes = [&](const Summary::Access& access) {
    if (access.kind == AccessKind::Address && isWay(access.at)) return true;
    return isPart[access.at.node] && access.kind != AccessKind::Read && access.kind != AccessKind::Alignment;
  };
  // What a table of pointers leads to is then no part of it, and may go to code out of sight.
  const bool ownsNothing = !program_.initialPointers(global).targets.empty();
  const auto leaks = [&](const Summary::Store& store) {
    const bool isOutOfSight = summary.nodes[store.to].kind == Object::Thrown;
    return ownsNothing && isOutOfSight ? llvm::any_of(store.values, isWay) : escapes(store.values);
  };
  return escapes(summary.returned) || llvm::any_of(summary.accesses, changes) || llvm::any_of(summary.stores, leaks) ||
         llvm::any_of(summary.openCalls,
                      [&](const Summary::OpenCall& call) { return llvm::any_of(call.arguments, escapes); });
}

std::optional<std::vector<FunctionId>> Constants::usersInSight(const VarDecl& variable) {
  const std::uint32_t global = program_.idOf(variable);
  if (!isPrivateToUnit(variable) || mayBeWrittenByHit(variable, program_.linker().unitOf(variable.getASTContext())))
    return std::nullopt;
  const Uses& uses = usesIn(variable.getASTContext());
  if (!hasOnlyKnownUses(variable, uses) || uses.holders.contains(global)) return std::nullopt;
  const std::vector<FunctionId> users = uses.functions.lookup(global).getArrayRef();
  if (llvm::any_of(users, [&](FunctionId user) { return sharesMemory(user, {Object::Global, global}); }))
    return std::nullopt;
  return startsWithOwnMemory(variable) && isConstructedInPrivate(variable) && isDestroyedInPrivate(variable)
             ? std::optional(users)
             : std::nullopt;
}

std::optional<std::vector<const FunctionDecl*>> Constants::functionsThatName(const VarDecl& variable) {
  llvm::SetVector<const FunctionDecl*, std::vector<const FunctionDecl*>> functions;
  for (const VariableReference& reference :
       usesIn(variable.getASTContext()).references.byVariable.lookup(variable.getCanonicalDecl())) {
    const auto* function = dyn_cast_if_present<FunctionDecl>(reference.owner);
    if (!function || program_.libraryEntryOf(*function)) return std::nullopt;
    if (!function->isTemplated()) functions.insert(function);
  }
  return functions.takeVector();
}

bool Constants::startsWithOwnMemory(const VarDecl& variable) {
  if (pointerCells(variable.getASTContext(), variable.getType()).empty()) return true;
  const VarDecl* definition = variable.getInitializingDeclaration();
  if (!definition || !definition->hasInit()) return true;
  if (isStaticallyInitialised(*definition)) {
    return llvm::all_of(program_.staticTargetsOf(*definition), [&](Object target) {
      return llvm::is_contained({Object::Constant, Object::Function, Object::VTable}, target.kind) ||
             target == Object{Object::Global, program_.idOf(variable)};
    });
  }
  // The summary of an initialiser does not show what the call around a static local gives it.
  bool usesCall = false;
  walk(definition->getInit(), [&](const Stmt& part) {
    const auto* use = dyn_cast<DeclRefExpr>(&part);
    const auto* local = use ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
    usesCall |= isa<CXXThisExpr>(part) || (local && local->hasLocalStorage() && !local->getType()->isArithmeticType());
    return !usesCall;
  });
  return !usesCall && !sharesMemory(program_.initialiserOf(*definition), {Object::Parameter, kResultSlot});
}

/// Whether the function may leave a pointer into the memory of `whole` elsewhere, or give it memory of others.
bool Constants::sharesMemory(FunctionId function, Object whole) {
  if (losesAddresses(program_.body(function))) return true;
  const Summary& summary = summaries_.of(function);
  if (isIncomplete(summary)) return true;
  std::vector<bool> isPart = partsOf(summary, whole);
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Summary::Store& store : summary.stores) {
      for (const Pointer value : store.values) {
        const Object::Kind kind = summary.nodes[value.node].kind;
        if (!isPart[store.to] || isPart[value.node] || kind == Object::Constant || kind == Object::VTable) continue;
        if (kind != Object::Fresh) return true;
        isPart[value.node] = grew = true;
      }
    }
    for (const Summary::Load& load : summary.loads) {
      if (isPart[load.from] && !isPart[load.to]) isPart[load.to] = grew = true;
    }
  }
  const auto escapes = [&](const PointerSet& pointers) {
    return llvm::any_of(pointers, [&](Pointer pointer) { return isPart[pointer.node]; });
  };
  const auto becomesNumber = [&](const Summary::Access& use) {
    return use.kind == AccessKind::Address && isPart[use.at.node];
  };
  return escapes(summary.returned) || llvm::any_of(summary.accesses, becomesNumber) ||
         llvm::any_of(summary.stores,
                      [&](const Summary::Store& store) { return !isPart[store.to] && escapes(store.values); }) ||
         llvm::any_of(summary.openCalls,
                      [&](const Summary::OpenCall& call) { return llvm::any_of(call.arguments, escapes); });
}

/// Whether its initialiser leaves no pointer to it, or to what it owns, anywhere else.
bool Constants::isConstructedInPrivate(const VarDecl& variable) {
  if (isStaticallyInitialised(variable) || !isAggregate(variable.getType())) return true;
  const VarDecl* definition = program_.linker().definitionOf(variable);
  if (!definition) return false;
  const Summary& summary = summaries_.of(program_.initialiserOf(*definition));
  if (isIncomplete(summary)) return false;

  std::vector<bool> isPart = partsOf(summary, {Object::Parameter, kResultSlot});
  bool holdsOlderMemory = false;
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Summary::Store& store : summary.stores) {
      for (const Pointer value : store.values) {
        if (!isPart[store.to] || isPart[value.node]) continue;
        const Object::Kind kind = summary.nodes[value.node].kind;
        if (kind == Object::Fresh) isPart[value.node] = grew = true;
        holdsOlderMemory |= kind == Object::Loaded;
      }
    }
    for (const Summary::Load& load : summary.loads) {
      if (isPart[load.from] && !isPart[load.to]) isPart[load.to] = grew = true;
    }
  }
  const auto escapes = [&](const PointerSet& pointers) {
    return llvm::any_of(pointers, [&](Pointer pointer) { return isPart[pointer.node]; });
  };
  // A move takes over memory to which others may still point.
  const auto movesFromGlobal = [&](const Summary::Access& access) {
    return holdsOlderMemory && access.kind == AccessKind::Write && !access.number &&
           summary.nodes[access.at.node].kind == Object::Global;
  };
  return llvm::none_of(summary.accesses, movesFromGlobal) &&
         llvm::none_of(summary.stores,
                       [&](const Summary::Store& store) { return !isPart[store.to] && escapes(store.values); }) &&
         llvm::none_of(summary.openCalls,
                       [&](const Summary::OpenCall& call) { return llvm::any_of(call.arguments, escapes); });
}

/// Whether no function can read it by its name after its destructor has begun to change it.
bool Constants::isDestroyedInPrivate(const VarDecl& variable) {
  const CXXDestructorDecl* destructor = destructorOf(variable);
  if (!destructor) return true;
  const Summary& summary = summaries_.of(program_.idOf(*destructor));
  if (isIncomplete(summary)) return false;
  const std::vector<bool> isPart = partsOf(summary, {Object::Parameter, kThisSlot});
  const bool writes = llvm::any_of(summary.accesses, [&](const Summary::Access& access) {
    return access.kind == AccessKind::Write && access.number && isPart[access.at.node];
  });
  const bool mayRead = !summary.effects.empty() || !summary.openCalls.empty() ||
                       llvm::is_contained(summary.nodes, Object{Object::Global, program_.idOf(variable)});
  return !writes || !mayRead;
}

bool Constants::startsAlikeInAllThreads(const VarDecl& variable) {
  const bool mayRunCode = variable.getTSCSpec() == TSCS_thread_local || variable.hasAttr<OMPThreadPrivateDeclAttr>();
  if (!mayRunCode || !variable.getASTContext().getLangOpts().CPlusPlus || isLibrary(variable)) return true;
  if (!destructorOf(variable) && (variable.hasAttr<ConstInitAttr>() || isStaticallyInitialised(variable))) return true;
  const VarDecl* definition = variable.getDefinition();
  if (!definition) definition = program_.linker().definitionOf(variable);
  if (!definition) return false;
  if (definition->isStaticLocal()) return startsQuietly(*definition);
  if (!destructorOf(*definition) && isStaticallyInitialised(*definition)) return true;

  // The first use of one of them initialises all those of its unit.
  const ASTContext& unit = definition->getASTContext();
  const auto [known, added] = threadsStartQuietly_.try_emplace(&unit, false);
  if (!added) return known->second;
  return known->second = llvm::all_of(program_.linker().unitOf(unit).declarations.globals, [&](const VarDecl* other) {
           return !isThreadLocal(*other) || other->isStaticLocal() || startsQuietly(*other);
         });
}

/// Whether it always starts with the same value, and nothing else shows whether it was constructed and destroyed.
bool Constants::startsQuietly(const VarDecl& definition) {
  if (!definition.hasInit()) return true;
  if (!isStaticallyInitialised(definition) && !isComputedFromConstants(definition)) return false;
  const CXXDestructorDecl* destructor = destructorOf(definition);
  if (!destructor) return true;
  const Summary& summary = finishingSummaries_.of(finishing_.idOf(*destructor));
  return summary.effects.empty() && !summary.tooLarge && summary.openCalls.empty() &&
         llvm::none_of(summary.accesses, [&](const Summary::Access& access) {
           return access.kind != AccessKind::Read && summary.nodes[access.at.node].kind == Object::Global;
         });
}

bool Constants::isFixedByCode(const VarDecl& variable) {
  const std::uint32_t global = program_.idOf(variable);
  if (const auto [known, added] = fixed_.try_emplace(global, false); !added) return known->second;
  if (!keepsValue(variable)) return false;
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
  if (definition.isStaticLocal() && dependsOnCall(definition.getInit())) return false;
  const Summary& summary = finishingSummaries_.of(finishing_.initialiserOf(definition));
  if (!summary.effects.empty() || summary.tooLarge || !summary.openCalls.empty()) return false;
  const std::uint32_t self = finishing_.idOf(definition);
  const auto isFixed = [&](Object object) {
    if (object.kind != Object::Global || object.id == self) return true;
    const VarDecl& source = finishing_.globalIn(object.id, definition.getASTContext());
    return isFixedByCode(source) && !mayBeInitialisedAfter(source, definition);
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

}  // namespace memoize
