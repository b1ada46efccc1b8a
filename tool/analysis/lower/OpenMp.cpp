#include "analysis/lower/OpenMp.h"

#include "analysis/ast/Types.h"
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

/// Whether all that the clause does is lowered, or can change no result.
bool isUnderstood(const OMPClause* clause) {
  using namespace llvm::omp;  // NOLINT(google-build-using-namespace)
  return llvm::is_contained(
      {OMPC_if,           OMPC_final,       OMPC_num_threads, OMPC_schedule,     OMPC_dist_schedule, OMPC_num_teams,
       OMPC_thread_limit, OMPC_grainsize,   OMPC_num_tasks,   OMPC_safelen,      OMPC_simdlen,       OMPC_collapse,
       OMPC_filter,       OMPC_priority,    OMPC_private,     OMPC_firstprivate, OMPC_lastprivate,   OMPC_linear,
       OMPC_reduction,    OMPC_copyprivate, OMPC_shared,      OMPC_default,      OMPC_depend,        OMPC_aligned,
       OMPC_nontemporal,  OMPC_proc_bind,   OMPC_order,       OMPC_ordered,      OMPC_nowait,        OMPC_untied,
       OMPC_mergeable,    OMPC_nogroup,     OMPC_bind,        OMPC_hint,         OMPC_threads,       OMPC_simd,
       OMPC_inclusive,    OMPC_exclusive,   OMPC_sizes,       OMPC_full,         OMPC_partial,       OMPC_flush,
       OMPC_read,         OMPC_write,       OMPC_update,      OMPC_capture,      OMPC_compare,       OMPC_relaxed,
       OMPC_seq_cst,      OMPC_acq_rel,     OMPC_acquire,     OMPC_release},
      clause->getClauseKind());
}

DirectiveTraits::Binding bindingOf(const OMPExecutableDirective& directive) {
  const OpenMPDirectiveKind kind = directive.getDirectiveKind();
  // A device may hold its own copy of the caller's memory.
  if (isOpenMPTargetExecutionDirective(kind) || !llvm::all_of(directive.clauses(), isUnderstood))
    return DirectiveTraits::Program;
  if (isOpenMPDistributeDirective(kind) && !isOpenMPTeamsDirective(kind)) return DirectiveTraits::Team;
  // Whether `atomic` and `critical` involve the caller's threads depends on the memory that they use.
  if (isOpenMPParallelDirective(kind) || isOpenMPTeamsDirective(kind) ||
      isa<OMPSimdDirective, OMPTileDirective, OMPUnrollDirective, OMPTaskgroupDirective, OMPTaskyieldDirective,
          OMPScanDirective, OMPAtomicDirective, OMPCriticalDirective>(directive)) {
    return DirectiveTraits::Nobody;
  }
  if (isa<OMPTaskLoopDirective, OMPTaskLoopSimdDirective>(directive))
    return directive.hasClausesOfKind<OMPNogroupClause>() ? DirectiveTraits::Group : DirectiveTraits::Nobody;
  if (isa<OMPTaskDirective>(directive))
    return directive.hasClausesOfKind<OMPDependClause>() ? DirectiveTraits::Children : DirectiveTraits::Group;
  if (isa<OMPTaskwaitDirective>(directive)) return DirectiveTraits::Children;
  const bool bindsToTeam = isOpenMPWorksharingDirective(kind) || isOpenMPTaskLoopDirective(kind) ||
                           isa<OMPBarrierDirective, OMPMasterDirective, OMPMaskedDirective, OMPOrderedDirective,
                               OMPGenericLoopDirective, OMPFlushDirective>(directive);
  return bindsToTeam ? DirectiveTraits::Team : DirectiveTraits::Program;
}

}  // namespace

bool isDirective(const Stmt& statement) { return isa<OMPExecutableDirective>(statement); }

DirectiveTraits traitsOf(const Stmt& statement) {
  const auto& directive = cast<OMPExecutableDirective>(statement);
  const OpenMPDirectiveKind kind = directive.getDirectiveKind();
  DirectiveTraits traits;
  traits.name = llvm::omp::getOpenMPDirectiveName(kind).str();
  traits.binding = bindingOf(directive);
  traits.startsTeam = isOpenMPParallelDirective(kind) || isOpenMPTeamsDirective(kind);
  traits.startsTask = isOpenMPTaskingDirective(kind);
  traits.startsGroup = isa<OMPTaskgroupDirective>(directive) ||
                       (isOpenMPTaskLoopDirective(kind) && !directive.hasClausesOfKind<OMPNogroupClause>());
  traits.runsOnceInOrder = !isa<OMPTaskDirective, OMPMaskedDirective, OMPSectionDirective>(directive) &&
                           !directive.hasClausesOfKind<OMPFilterClause>();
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

std::optional<SourceLocation> defaultNoneIn(const Stmt& statement) {
  const auto* directive = dyn_cast<OMPExecutableDirective>(&statement);
  const auto* clause = directive ? directive->getSingleClause<OMPDefaultClause>() : nullptr;
  if (!clause || clause->getDefaultKind() != llvm::omp::OMP_DEFAULT_none) return std::nullopt;
  return clause->getDefaultKindKwLoc();
}

const ParmVarDecl* parameterAsOpenMpCounter(const FunctionDecl& function) {
  const ParmVarDecl* found = nullptr;
  walk(function.getBody(), [&](const Stmt& part) {
    const auto* loop = dyn_cast<OMPLoopDirective>(&part);
    for (const Expr* counter : loop ? loop->counters() : ArrayRef<Expr*>()) {
      const auto* use = dyn_cast_if_present<DeclRefExpr>(counter);
      if (use && llvm::is_contained(function.parameters(), use->getDecl())) found = cast<ParmVarDecl>(use->getDecl());
    }
    return true;
  });
  return found;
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
