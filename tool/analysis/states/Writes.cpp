#include "analysis/states/Writes.h"

#include "analysis/ast/Growth.h"
#include "analysis/ast/Spots.h"
#include "analysis/ast/Types.h"
#include "analysis/lower/Endings.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/AST/StmtOpenMP.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {
namespace {

using namespace clang;

/// The statements that one runs, as opposed to its conditions and clauses.
llvm::SmallVector<const Stmt*> substatementsOf(const Stmt& statement) {
  if (const auto* block = dyn_cast<CompoundStmt>(&statement)) return {block->body_begin(), block->body_end()};
  if (const auto* branch = dyn_cast<IfStmt>(&statement)) return {branch->getThen(), branch->getElse()};
  if (const auto* loop = dyn_cast<ForStmt>(&statement)) return {loop->getBody()};
  if (const auto* loop = dyn_cast<WhileStmt>(&statement)) return {loop->getBody()};
  if (const auto* loop = dyn_cast<DoStmt>(&statement)) return {loop->getBody()};
  if (const auto* loop = dyn_cast<CXXForRangeStmt>(&statement)) return {loop->getBody()};
  if (const auto* choice = dyn_cast<SwitchStmt>(&statement)) return {choice->getBody()};
  if (const auto* label = dyn_cast<SwitchCase>(&statement)) return {label->getSubStmt()};
  if (const auto* label = dyn_cast<LabelStmt>(&statement)) return {label->getSubStmt()};
  if (const auto* attributed = dyn_cast<AttributedStmt>(&statement)) return {attributed->getSubStmt()};
  if (const auto* handler = dyn_cast<CXXCatchStmt>(&statement)) return {handler->getHandlerBlock()};
  if (isa<CXXTryStmt>(statement)) return {statement.child_begin(), statement.child_end()};
  const auto* directive = dyn_cast<OMPExecutableDirective>(&statement);
  if (directive && directive->hasAssociatedStmt()) return {directive->getRawStmt()};
  return {};
}

/// Marks the writes of one function.
class Marker {
 public:
  Marker(const FunctionDecl& function, Object global, Constants& constants)
      : function_(function), sources_(function.getASTContext().getSourceManager()), spots_(function) {
    const FunctionId id = constants.program().idOf(function);
    for (const Site site : constants.summaries().sitesThatChange(id, global))
      writes_.insert(SourceLocation::getFromRawEncoding(site.location));
    const Body& body = constants.program().body(id);
    for (const Body::Perform* perform : stepsOf<Body::Perform>(body))
      readers_.insert(SourceLocation::getFromRawEncoding(perform->site.location));
    for (const Body::Call* call : stepsOf<Body::Call>(body)) noteCall(*call, global, constants);
  }

  bool run(std::vector<Addition>& marks) {
    if (writes_.empty()) return true;
    const Stmt& body = *function_.getBody();
    const auto isInBody = [&](SourceLocation site) { return holds(body, site); };
    return isMarkable_ && canBeEdited(function_) && isInMainFile(patternOf(function_)) && !function_.isConstexpr() &&
           !contains<IndirectGotoStmt>(&body) && llvm::all_of(writes_, isInBody) && mark(body, marks);
  }

 private:
  /// A reader is a step during which a key may be built from the variable, on this thread or on one that it signals.
  void noteCall(const Body::Call& call, Object global, Constants& constants) {
    const SourceLocation site = SourceLocation::getFromRawEncoding(call.site.location);
    const Summary* summary = call.indirect ? nullptr : &constants.summaries().of(call.function);
    const bool mayRunIt =
        !summary || summary->tooLarge || !summary->openCalls.empty() || llvm::is_contained(summary->nodes, global);
    const bool isReader = mayRunIt || !summary->effects.empty();
    if (isReader) readers_.insert(site);
    if (isReader && call.isDeferred) hasLateReaders_ = true;
    if (!writes_.contains(site)) return;
    // A library's function, such as `fread`, builds no key while it writes.
    const bool isOfLibrary = summary && isLibrary(constants.program().declarationOf(call.function));
    isMarkable_ &= !mayRunIt && (!isReader || isOfLibrary) && !(call.isDeferred && !isOfLibrary);
  }

  /// `site` may be in a macro, and then it is the use of the macro that counts.
  [[nodiscard]] bool holds(const Stmt& statement, SourceLocation site) const {
    const CharSourceRange range = sources_.getExpansionRange(statement.getSourceRange());
    const auto* directive = dyn_cast<OMPExecutableDirective>(&statement);
    const bool isInText = site.isValid() && range.isValid() &&
                          sources_.isPointWithin(sources_.getExpansionLoc(site), range.getBegin(), range.getEnd());
    if (isInText || site.isInvalid()) return isInText;
    // The range of a directive ends with its line, and so does that of a statement that ends with one.
    const bool mayEndEarly = directive || !isa<CompoundStmt>(statement);
    return mayEndEarly &&
           llvm::any_of(substatementsOf(statement), [&](const Stmt* inner) { return inner && holds(*inner, site); });
  }

  [[nodiscard]] llvm::SmallVector<SourceLocation> within(const Stmt& statement,
                                                         const llvm::SetVector<SourceLocation>& sites) const {
    return llvm::to_vector(llvm::make_filter_range(sites, [&](SourceLocation site) { return holds(statement, site); }));
  }

  /// Whether no reader can come between a write within the statement and its end.
  [[nodiscard]] bool endsBeforeReaders(const Stmt& statement) const {
    const llvm::SmallVector<SourceLocation> writes = within(statement, writes_);
    const llvm::SmallVector<SourceLocation> readers = within(statement, readers_);
    if (readers.empty() || (readers == writes && writes.size() == 1)) return !contains<OMPTaskDirective>(&statement);
    // `table[i] = f(i)`, or `table.push_back(f(i))`
    const auto* expression = dyn_cast<Expr>(&statement);
    const auto* assignment = expression ? dyn_cast<BinaryOperator>(expression->IgnoreImplicit()) : nullptr;
    const auto isLast = [&](SourceLocation write) {
      if (write == expression->IgnoreImplicit()->getExprLoc()) return true;
      return assignment && assignment->isCompoundAssignmentOp() && write == assignment->getLHS()->getExprLoc();
    };
    return expression && !hasLateReaders_ && llvm::all_of(writes, isLast);
  }

  /// Whether a loop writes in each round, and is meant to run. One mark after it then serves for all the rounds.
  [[nodiscard]] bool writesThroughout(const Stmt& statement) const {
    if (isa<IfStmt, SwitchStmt, CXXTryStmt>(statement) || catchesUp(statement)) return false;
    const llvm::SmallVector<const Stmt*> inner = substatementsOf(statement);
    return inner.empty() ? !within(statement, writes_).empty()
                         : llvm::any_of(inner, [&](const Stmt* one) { return one && writesThroughout(*one); });
  }

  bool wrap(const Stmt& statement, std::vector<Addition>& marks) const {
    if (!endsBeforeReaders(statement) || hasEntry(&statement)) return false;
    const Addition::Kind kind = isa<OMPExecutableDirective>(statement)             ? Addition::MarkDirective
                                : isa<DeclStmt>(statement)                         ? Addition::MarkBeside
                                : contains<CallExpr, CXXConstructExpr>(&statement) ? Addition::MarkAroundCalls
                                                                                   : Addition::MarkAround;
    const std::optional<Addition> addition = spots_.aroundStatement(statement, kind);
    // In a macro's definition, the mark would name a state that the macro's other users lack.
    if (!addition || addition->at.location != sources_.getExpansionLoc(statement.getBeginLoc()).getRawEncoding())
      return false;
    marks.push_back(*addition);
    return true;
  }

  bool mark(const Stmt& statement, std::vector<Addition>& marks) const {
    const llvm::SmallVector<SourceLocation> writes = within(statement, writes_);
    if (writes.empty()) return true;
    const llvm::SmallVector<const Stmt*> inner = substatementsOf(statement);
    const auto isInside = [&](SourceLocation write) {
      return llvm::any_of(inner, [&](const Stmt* one) { return one && holds(*one, write); });
    };
    const bool isWhole =
        statement.getBeginLoc().isMacroID() || !llvm::all_of(writes, isInside) || isa<OMPAtomicDirective>(statement);
    // A mark within a directive would name a variable that `default(none)` does not list.
    const bool isLoop = isa<ForStmt, WhileStmt, DoStmt, CXXForRangeStmt>(statement) && writesThroughout(statement);
    if ((isWhole || isLoop || isa<OMPExecutableDirective>(statement)) && wrap(statement, marks)) return true;
    const auto* directive = dyn_cast<OMPExecutableDirective>(&statement);
    if (isWhole || (directive && directive->hasClausesOfKind<OMPDefaultClause>())) return false;
    return llvm::all_of(inner, [&](const Stmt* one) { return !one || mark(*one, marks); });
  }

  const FunctionDecl& function_;
  const SourceManager& sources_;
  const Spots spots_;
  llvm::SetVector<SourceLocation> writes_, readers_;
  bool hasLateReaders_ = false;  ///< A destructor may run at the end of any statement.
  bool isMarkable_ = true;
};

}  // namespace

std::optional<std::vector<Addition>> marksForWrites(const VarDecl& variable, Constants& constants) {
  std::vector<Addition> marks;
  if (isImmutable(variable) && pointerCells(variable.getASTContext(), variable.getType()).empty())
    return constants.keepsValue(variable) ? std::optional(marks) : std::nullopt;
  const std::optional<std::vector<FunctionId>> users =
      isInMainFile(variable) ? constants.usersInSight(variable) : std::nullopt;
  if (!users) return std::nullopt;
  LoweredProgram& program = constants.program();
  const Object global{Object::Global, program.idOf(variable)};
  for (const FunctionId user : *users) {
    const bool isMarked = program.initialisedBy(user)
                              ? constants.summaries().sitesThatChange(user, global).empty()
                              : Marker(*program.definitionOf(user), global, constants).run(marks);
    if (!isMarked) return std::nullopt;
  }
  return marks;
}

}  // namespace memoize
