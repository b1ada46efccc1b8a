// Lowers OpenMP directives. A region is lowered as if one thread ran it, and is refused if it involves the caller's.
#include "analysis/lower/Lower.h"
#include "analysis/lower/Lowering.h"
#include "analysis/lower/OpenMp.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclOpenMP.h"
#include "clang/AST/StmtOpenMP.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

const VarDecl* variableIn(const Stmt* item) {
  const auto* use = dyn_cast_if_present<DeclRefExpr>(item);
  return use ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
}

/// Clang replaces a member in a clause by a variable that it binds to the member.
const Expr* itemAsWritten(const Expr* item) {
  const auto* alias = dyn_cast_if_present<OMPCapturedExprDecl>(variableIn(item));
  return alias && alias->getInit() ? alias->getInit()->IgnoreImpCasts() : item;
}

bool isThreadLocal(const VarDecl& variable) {
  return (variable.getTLSKind() != VarDecl::TLS_None || variable.hasAttr<OMPThreadPrivateDeclAttr>()) &&
         !isLibrary(variable);
}

/// The function that the statement names or runs, or null.
const FunctionDecl* functionIn(const Stmt& statement) {
  if (const auto* use = dyn_cast<DeclRefExpr>(&statement)) return dyn_cast<FunctionDecl>(use->getDecl());
  if (const auto* member = dyn_cast<MemberExpr>(&statement)) return dyn_cast<FunctionDecl>(member->getMemberDecl());
  const auto* construction = dyn_cast<CXXConstructExpr>(&statement);
  return construction ? construction->getConstructor() : nullptr;
}

}  // namespace

void Lowering::directive(const Stmt& statement) {
  const auto& directive = cast<OMPExecutableDirective>(statement);
  const DirectiveTraits traits = traitsOf(directive);
  // With -fopenmp-simd, Clang parses every directive, and no compiler starts a thread for one.
  const bool hasThreads = !unit_.getLangOpts().OpenMPSimd;
  const bool staysInCall = traits.binding == DirectiveTraits::Nobody || out_.threads.isInOwnTeam ||
                           (traits.binding == DirectiveTraits::Group && isInTaskGroup_) ||
                           (traits.binding == DirectiveTraits::Children && isInTask_);
  if (hasThreads && traits.binding == DirectiveTraits::Program) {
    out_.effect(Effect::UnknownDirective, traits.name);
  } else if (hasThreads && !staysInCall) {
    out_.effect(Effect::BindsToTeam, traits.name);
  }
  if (hasThreads && (traits.startsTeam || traits.startsTask) && !out_.threads.isInOwnTeam) checkThreadLocals(directive);

  forEachClauseCode(directive, [&](const Stmt* code) { this->statement(code); });
  for (const OMPClause* clause : directive.clauses()) copiesIn(*clause);

  const llvm::SaveAndRestore inTeam(out_.threads.isInOwnTeam, out_.threads.isInOwnTeam || traits.startsTeam);
  const llvm::SaveAndRestore inTask(isInTask_, isInTask_ || traits.startsTask);
  const llvm::SaveAndRestore inGroup(isInTaskGroup_, isInTaskGroup_ || traits.startsGroup);
  if (traits.startsTeam || traits.startsTask) out_.startsThreads();
  const llvm::SaveAndRestore inRegion(points_, isa<OMPAtomicDirective>(directive)      ? Points::Nowhere
                                               : isa<OMPLoopBasedDirective>(directive) ? Points::InBranches
                                                                                       : points_);
  const auto lowerRegion = [&] {
    for (const Stmt* child : directive.children()) this->statement(child);
  };
  if (hasThreads && isa<OMPAtomicDirective, OMPCriticalDirective>(directive)) {
    synchronisedRegion(directive);
  } else {
    traits.runsOnceInOrder ? lowerRegion() : out_.branch(0, lowerRegion);
  }

  // The region worked on copies of these, so what it assigned says nothing about them.
  for (const OMPClause* clause : directive.clauses()) {
    if (!isa<OMPPrivateClause, OMPFirstprivateClause>(clause) || clause->isImplicit()) continue;
    for (const Stmt* item : clause->children()) out_.escape(emit(itemAsWritten(cast<Expr>(item))));
  }
}

/// Other threads of the team run it too, so it starts from values that no order of steps shows.
void Lowering::synchronisedRegion(const OMPExecutableDirective& directive) {
  const auto* atomic = dyn_cast<OMPAtomicDirective>(&directive);
  Body::Loop rounds;
  rounds.testsFirst = false;
  rounds.body = out_.nested([&] {
    // Only one operand of `atomic` is used atomically.
    const Expr* target = atomic ? atomic->getX() : nullptr;
    if (target) out_.access(emit(target), AccessKind::Synchronised, 1);
    const llvm::SaveAndRestore inside(out_.threads.isSynchronised, out_.threads.isSynchronised || !target);
    for (const Stmt* child : directive.children()) statement(child);
  });
  out_.add(std::move(rounds));
}

/// What a clause does to the variables that it lists, whether or not the region mentions them.
void Lowering::copiesIn(const OMPClause& clause) {
  // Clang describes each copy with variables that stand for its source and its target.
  const auto bind = [&](const Expr* placeholder, const Expr* item) {
    const Var address = variableIn(placeholder) ? emit(itemAsWritten(item)) : 0;
    if (address != 0) variables_[variableIn(placeholder)] = address;
  };
  const auto makeCopy = [&](const Expr* copy) {
    const VarDecl* variable = variableIn(copy);
    if (variable && unit_.getBaseElementType(variable->getType())->isRecordType() &&
        !variable->getType().isTrivialType(unit_)) {
      declare(*variable);
    }
  };
  const auto assignBack = [&](const auto& copied) {
    for (const auto& [item, source, target, assignment] :
         llvm::zip(copied.children(), copied.source_exprs(), copied.destination_exprs(), copied.assignment_ops())) {
      bind(source, cast<Expr>(item));
      bind(target, cast<Expr>(item));
      if (isa_and_present<CallExpr>(assignment)) out_.branch(0, [&, step = assignment] { emit(step); });
    }
  };
  if (const auto* plain = dyn_cast<OMPPrivateClause>(&clause)) {
    llvm::for_each(plain->private_copies(), makeCopy);
  } else if (const auto* first = dyn_cast<OMPFirstprivateClause>(&clause)) {
    for (const auto& [item, source] : llvm::zip(first->children(), first->inits())) bind(source, cast<Expr>(item));
    llvm::for_each(first->private_copies(), makeCopy);
  } else if (const auto* last = dyn_cast<OMPLastprivateClause>(&clause)) {
    llvm::for_each(last->private_copies(), makeCopy);
    assignBack(*last);
  } else if (const auto* broadcast = dyn_cast<OMPCopyprivateClause>(&clause)) {
    assignBack(*broadcast);
  } else if (const auto* linear = dyn_cast<OMPLinearClause>(&clause)) {
    emit(linear->getStep());
  } else if (const auto* priority = dyn_cast<OMPPriorityClause>(&clause)) {
    emit(priority->getPriority());
  } else if (const auto* reduction = dyn_cast<OMPReductionClause>(&clause)) {
    llvm::for_each(reduction->privates(), makeCopy);
  }
  if (!isa<OMPLastprivateClause, OMPLinearClause, OMPReductionClause>(clause)) return;
  for (const Stmt* item : clause.children()) updateItem(*itemAsWritten(cast<Expr>(item)));
}

/// Reads and may write a variable, or a section such as `a[1:n]`. The region starts from another value.
void Lowering::updateItem(const Expr& item) {
  const Expr* base = item.IgnoreParens();
  bool isSection = false;
  while (const auto* section = dyn_cast<ArraySectionExpr>(isSection ? base->IgnoreParenImpCasts() : base)) {
    emit(section->getLowerBound());
    emit(section->getLength());
    base = section->getBase();
    isSection = true;
  }
  QualType type = base->getType();
  Var address = emit(base);
  if (isSection && type->isPointerType()) {
    if (base->isGLValue()) address = out_.read(address, type);
    type = type->getPointeeType();
  }
  if (isSection || type->isVariableArrayType()) address = out_.index(address);
  out_.branch(0, [&] {
    const Var value = out_.read(address, type);
    out_.write(address, type, holdsAddress(type) ? out_.index(value) : 0);
  });
  if (!isSection && !isa<ArraySubscriptExpr>(base)) out_.escape(address);
}

/// A key holds the calling thread's copy of a variable, and a region that other threads run would use theirs.
void Lowering::checkThreadLocals(const Stmt& region) {
  std::vector<const Stmt*> pending = {&region};
  llvm::DenseSet<FunctionId> seen;
  const auto visit = [&](const Stmt& part) {
    const VarDecl* variable = variableIn(&part);
    if (variable && isThreadLocal(*variable) && !(isImmutable(*variable) && isStaticallyInitialised(*variable)))
      out_.effect(Effect::OtherThreadsCopy, variable->getNameAsString());
    const FunctionDecl* named = functionIn(part);
    if (!named || !seen.insert(program_.idOf(*named)).second || program_.libraryEntryOf(*named)) return true;
    const FunctionDecl* definition = program_.definitionOf(program_.idOf(*named));
    const ValueDecl* original = definition ? originalOf(*definition) : nullptr;
    if (const auto* sibling = dyn_cast_if_present<FunctionDecl>(original)) definition = sibling;
    if (definition) pending.push_back(definition->getBody());
    if (const auto* constructor = dyn_cast_if_present<CXXConstructorDecl>(definition)) {
      for (const CXXCtorInitializer* initialiser : constructor->inits()) pending.push_back(initialiser->getInit());
    }
    return true;
  };
  while (!pending.empty()) {
    const Stmt* code = pending.back();
    pending.pop_back();
    walk(code, visit);
  }
}

/// Source that is rewritten without -fopenmp may be compiled with it, so a directive that Clang skipped still counts
/// unless it starts a team of the function's own, or follows one that does.
void Lowering::checkIgnoredDirectives(const FunctionDecl& function) {
  if (inLibrary_ || unit_.getLangOpts().OpenMP != 0 || !function.getBody()) return;
  const SourceManager& sources = unit_.getSourceManager();
  const CharSourceRange body = sources.getExpansionRange(function.getBody()->getSourceRange());
  for (const Directive& directive : program_.linker().unitOf(unit_).scan.directives) {
    StringRef text = directive.text;
    if (body.isInvalid() || !text.consume_front("omp ") ||
        !sources.isPointWithin(sources.getExpansionLoc(directive.location), body.getBegin(), body.getEnd())) {
      continue;
    }
    const StringRef name = text.split(' ').first;
    if (llvm::is_contained({"parallel", "teams", "taskgroup", "taskloop"}, name)) return out_.startsThreads();
    if (llvm::is_contained({"simd", "declare", "unroll", "tile", "scan"}, name)) continue;
    out_.location = directive.location;
    return out_.effect(Effect::BindsToTeam, name.str());
  }
}

}  // namespace memoize
