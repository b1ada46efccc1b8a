#include "analysis/lower/OpenMp.h"

#include "clang/AST/DeclOpenMP.h"
#include "clang/AST/StmtOpenMP.h"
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

}  // namespace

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
