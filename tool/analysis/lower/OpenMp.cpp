#include "analysis/lower/OpenMp.h"

#include "clang/AST/DeclOpenMP.h"
#include "clang/AST/StmtOpenMP.h"
#include "clang/Basic/OpenMPKinds.h"
#include "support/Compat.h"

namespace memoize {

using namespace clang;

namespace {

/// Null unless the step calls a reduction that the user declared.
const OMPDeclareReductionDecl* reductionIn(const Expr* step) {
  const auto* call = dyn_cast_if_present<CallExpr>(step);
  const auto* callee = call ? dyn_cast<OpaqueValueExpr>(call->getCallee()) : nullptr;
  const auto* name =
      callee && callee->getSourceExpr() ? dyn_cast<DeclRefExpr>(callee->getSourceExpr()->IgnoreImpCasts()) : nullptr;
  return name ? dyn_cast<OMPDeclareReductionDecl>(name->getDecl()) : nullptr;
}

bool bindsToTeam(const OMPExecutableDirective& directive) {
  const OpenMPDirectiveKind kind = directive.getDirectiveKind();
  return isOpenMPWorksharingDirective(kind) || isOpenMPTaskLoopDirective(kind) || isOpenMPDistributeDirective(kind) ||
         isa<OMPTaskDirective, OMPTaskwaitDirective, OMPTaskgroupDirective, OMPTaskyieldDirective, OMPBarrierDirective,
             OMPMasterDirective, OMPMaskedDirective, OMPOrderedDirective, OMPScanDirective, OMPGenericLoopDirective,
             OMPCriticalDirective, OMPAtomicDirective, OMPFlushDirective>(directive);
}

}  // namespace

bool isDirective(const Stmt& statement) { return isa<OMPExecutableDirective>(statement); }

DirectiveTraits traitsOf(const Stmt& statement) {
  const auto& directive = cast<OMPExecutableDirective>(statement);
  const OpenMPDirectiveKind kind = directive.getDirectiveKind();
  DirectiveTraits traits;
  traits.name = llvm::omp::getOpenMPDirectiveName(kind).str();
  traits.startsTeam = isOpenMPParallelDirective(kind) || isOpenMPTeamsDirective(kind);
  if (directive.hasClausesOfKind<OMPNowaitClause>() && isOpenMPTargetExecutionDirective(kind)) {
    traits.binding = DirectiveTraits::Program;
  } else if (traits.startsTeam || isa<OMPSimdDirective, OMPTileDirective, OMPUnrollDirective, OMPTargetDirective,
                                      OMPTargetSimdDirective, OMPTargetDataDirective>(directive)) {
    traits.binding = DirectiveTraits::Nobody;
  } else if (bindsToTeam(directive)) {
    traits.binding = DirectiveTraits::Team;
  }
  traits.runsOnceInOrder = !isa<OMPTaskDirective, OMPMaskedDirective, OMPSectionDirective>(directive);
  for (const OMPClause* clause : directive.clauses()) {
    if (!isa<OMPPrivateClause, OMPFirstprivateClause, OMPReductionClause>(clause) || clause->isImplicit()) continue;
    for (const Stmt* item : clause->children()) {
      const auto* use = dyn_cast_if_present<DeclRefExpr>(item);
      if (const auto* variable = use ? dyn_cast<VarDecl>(use->getDecl()) : nullptr) traits.copied.push_back(variable);
    }
  }
  return traits;
}

void forEachClauseCode(const Stmt& statement, llvm::function_ref<void(const Stmt*)> visit) {
  const auto* directive = dyn_cast<OMPExecutableDirective>(&statement);
  for (const OMPClause* clause : directive ? directive->clauses() : ArrayRef<OMPClause*>()) {
    if (const OMPClauseWithPreInit* prepared = OMPClauseWithPreInit::get(clause)) visit(prepared->getPreInitStmt());
    if (isa<OMPIfClause, OMPFinalClause, OMPNumThreadsClause, OMPScheduleClause, OMPDistScheduleClause,
            OMPNumTeamsClause, OMPThreadLimitClause, OMPGrainsizeClause, OMPNumTasksClause, OMPSafelenClause,
            OMPSimdlenClause, OMPCollapseClause, OMPFilterClause>(clause)) {
      llvm::for_each(clause->children(), visit);
    }
    const auto* reduction = dyn_cast<OMPReductionClause>(clause);
    if (!reduction) continue;
    for (const Expr* step : reduction->reduction_ops()) {
      const OMPDeclareReductionDecl* declared = reductionIn(step);
      visit(declared ? declared->getCombiner() : step);
      if (declared) visit(declared->getInitializer());
    }
  }
}

std::optional<std::string> clausesOf(const Stmt& statement, const PrintingPolicy& policy) {
  const auto* directive = dyn_cast<OMPExecutableDirective>(&statement);
  if (!directive) return std::nullopt;
  std::string text;
  llvm::raw_string_ostream out(text);
  for (OMPClause* clause : directive->clauses()) {
    if (!clause->isImplicit()) compat::clausePrinter<OMPClausePrinter>(out << ' ', policy).Visit(clause);
  }
  return text;
}

}  // namespace memoize
