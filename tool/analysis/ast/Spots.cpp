#include "analysis/ast/Spots.h"

#include "analysis/ast/Types.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/AST/StmtOpenMP.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "marks/Declarations.h"

namespace memoize {
namespace {

using namespace clang;

/// The innermost statement that ends where this one does.
const Stmt* lastWithin(const Stmt& statement) {
  const Stmt* inner = nullptr;
  if (const auto* branch = dyn_cast<IfStmt>(&statement))
    inner = branch->getElse() ? branch->getElse() : branch->getThen();
  if (const auto* loop = dyn_cast<ForStmt>(&statement)) inner = loop->getBody();
  if (const auto* loop = dyn_cast<WhileStmt>(&statement)) inner = loop->getBody();
  if (const auto* loop = dyn_cast<CXXForRangeStmt>(&statement)) inner = loop->getBody();
  if (const auto* choice = dyn_cast<SwitchStmt>(&statement)) inner = choice->getBody();
  if (const auto* label = dyn_cast<LabelStmt>(&statement)) inner = label->getSubStmt();
  if (const auto* label = dyn_cast<SwitchCase>(&statement)) inner = label->getSubStmt();
  if (const auto* attributed = dyn_cast<AttributedStmt>(&statement)) inner = attributed->getSubStmt();
  if (const auto* directive = dyn_cast<OMPExecutableDirective>(&statement); directive && directive->hasAssociatedStmt())
    inner = directive->getRawStmt();
  return inner ? lastWithin(*inner) : &statement;
}

}  // namespace

bool canBeEdited(const FunctionDecl& function) {
  const FunctionDecl& written = patternOf(function);
  const ASTContext& unit = written.getASTContext();
  const SourceManager& sources = unit.getSourceManager();
  if (isLibrary(written) || written.isImplicit() || written.isDefaulted() || !written.getBody()) return false;
  if (unit.getLangOpts().CPlusPlus && !unit.getLangOpts().CPlusPlus11) return false;
  if (OMPDeclareTargetDeclAttr::isDeclareTargetDeclaration(&written)) return false;
  const auto fileOf = [&](SourceLocation location) { return sources.getFileID(sources.getExpansionLoc(location)); };
  const FileID file = fileOf(written.getLocation());
  for (const DeclContext* scope = written.getLexicalParent(); scope; scope = scope->getLexicalParent()) {
    if (isa<NamedDecl>(scope) && fileOf(cast<Decl>(scope)->getLocation()) != file) return false;
  }
  return sources.getFileEntryForID(file) != nullptr;
}

bool isInMainFile(const Decl& declaration) {
  const ASTContext& unit = declaration.getASTContext();
  const SourceManager& sources = unit.getSourceManager();
  return !unit.getLangOpts().IsHeaderFile &&
         sources.isWrittenInMainFile(sources.getExpansionLoc(declaration.getLocation()));
}

bool mayHaveCopies(const FunctionDecl& function) {
  return function.isExternallyVisible() && (function.isInlined() || function.isTemplateInstantiation()) &&
         !isInMainFile(patternOf(function));
}

Spots::Spots(const FunctionDecl& function)
    : function_(function), unit_(function.getASTContext()), sources_(unit_.getSourceManager()) {}

std::optional<Addition> Spots::aroundOperand(const Expr& expression, Addition::Kind kind) const {
  // In parentheses, `0` would be no null pointer.
  if (!expression.HasSideEffects(unit_)) return std::nullopt;
  const std::optional<SourceRange> range = spelled(expression.getBeginLoc(), expression.getEndLoc());
  return range ? between(range->getBegin(), endOf(range->getEnd()), kind) : std::nullopt;
}

std::optional<Addition> Spots::aroundStatement(const Stmt& statement, Addition::Kind kind) const {
  const Stmt& last = *lastWithin(statement);
  const bool isDirective = isa<OMPExecutableDirective>(statement);
  if (isa<LabelStmt, SwitchCase, AttributedStmt>(statement) || isa<OMPExecutableDirective>(last) ||
      isDirective != (kind == Addition::MarkDirective) || (isDirective && statement.getBeginLoc().isMacroID()))
    return std::nullopt;
  const std::optional<SourceRange> range = spelled(statement.getBeginLoc(), last.getEndLoc());
  if (!range || (!isa<CompoundStmt>(statement) && followsPragma(range->getBegin()))) return std::nullopt;
  if (isa<CompoundStmt, CXXTryStmt, NullStmt, DeclStmt>(last))
    return between(range->getBegin(), endOf(range->getEnd()), kind);
  const std::optional<Token> next = Lexer::findNextToken(range->getEnd(), sources_, unit_.getLangOpts());
  if (!next || next->isNot(tok::semi)) return std::nullopt;
  // On another line it could be beyond the end of a macro's definition.
  if (sources_.getSpellingLineNumber(next->getLocation()) != sources_.getSpellingLineNumber(endOf(range->getEnd())))
    return std::nullopt;
  return between(range->getBegin(), next->getEndLoc(), kind);
}

std::optional<Addition> Spots::before(const Stmt& statement, Addition::Kind kind) const {
  if (isa<LabelStmt, SwitchCase, AttributedStmt, OMPExecutableDirective, NullStmt>(statement)) return std::nullopt;
  // The range of a declaration leaves out the attributes before it.
  const auto* declaration = dyn_cast<DeclStmt>(&statement);
  if (declaration && (*declaration->decl_begin())->hasAttrs()) return std::nullopt;
  const std::optional<SourceLocation> start = spelledEdge(statement.getBeginLoc(), false);
  return start && !followsPragma(*start) ? between(*start, *start, kind) : std::nullopt;
}

std::optional<Addition> Spots::afterDeclaration(const VarDecl& variable, Addition::Kind kind) const {
  const auto declaresIt = [&](const Stmt* step) {
    return isa<DeclStmt>(step) && llvm::is_contained(cast<DeclStmt>(step)->decls(), &variable);
  };
  const CompoundStmt* scope = nullptr;
  walk(function_.getBody(), [&](const Stmt& part) {
    const auto* block = dyn_cast<CompoundStmt>(&part);
    if (block && llvm::any_of(block->body(), declaresIt)) scope = block;
    return !scope;
  });
  if (!scope) return std::nullopt;
  ArrayRef<Stmt*> rest = ArrayRef(scope->body_begin(), scope->body_end()).drop_until(declaresIt);
  while (!unit_.getLangOpts().CPlusPlus && rest.size() > 1 && isa<DeclStmt>(rest[1])) rest = rest.drop_front();
  const SourceLocation last = rest.front()->getEndLoc();

  // No jump may pass it by.
  llvm::SmallPtrSet<const LabelDecl*, 4> labels;
  llvm::SmallPtrSet<const Stmt*, 4> inside;
  for (const Stmt* step : rest.drop_front()) {
    walk(step, [&](const Stmt& part) {
      if (const auto* label = dyn_cast<LabelStmt>(&part)) labels.insert(label->getDecl());
      if (isa<GotoStmt, SwitchStmt, SwitchCase>(part)) inside.insert(&part);
      return true;
    });
  }
  bool isPassedBy = false;
  walk(function_.getBody(), [&](const Stmt& part) {
    if (inside.contains(&part)) return true;
    if (const auto* jump = dyn_cast<GotoStmt>(&part)) isPassedBy |= labels.contains(jump->getLabel());
    if (const auto* taken = dyn_cast<AddrLabelExpr>(&part)) isPassedBy |= labels.contains(taken->getLabel());
    const auto* choice = dyn_cast<SwitchStmt>(&part);
    for (const SwitchCase* one = choice ? choice->getSwitchCaseList() : nullptr; one; one = one->getNextSwitchCase())
      isPassedBy |= inside.contains(one);
    return true;
  });
  // In a macro's definition the text would name a variable that other uses lack.
  const std::optional<SourceLocation> end = spelledEdge(last, true);
  if (isPassedBy || !end || *end != sources_.getExpansionRange(last).getEnd()) return std::nullopt;
  return between(endOf(*end), endOf(*end), kind);
}

std::optional<Addition> Spots::forInlining() const {
  const FunctionDecl& written = patternOf(function_);
  bool isAwkward = written.isVariadic() || isLambdaCallOperator(&written) || written.hasAttr<NoInlineAttr>() ||
                   written.hasAttr<TargetAttr>() || written.hasAttr<OptimizeNoneAttr>() ||
                   written.hasAttr<NoSanitizeAttr>();
  walk(function_.getBody(), [&](const Stmt& part) {
    const auto* call = dyn_cast<CallExpr>(&part);
    const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
    isAwkward |= isa<AddrLabelExpr>(part) || (callee && callee->hasAttr<ReturnsTwiceAttr>());
    return !isAwkward;
  });
  const std::optional<SourceLocation> start = spelledEdge(written.getInnerLocStart(), false);
  if (isAwkward || !start || *start != sources_.getExpansionLoc(written.getInnerLocStart())) return std::nullopt;
  return between(*start, *start, written.isInlined() ? Addition::Inline : Addition::MakeInline);
}

/// The first and the last of some tokens in one file that expand to exactly those from `begin` to `end`.
std::optional<SourceRange> Spots::spelled(SourceLocation begin, SourceLocation end) const {
  const SourceRange body = sources_.getExpansionRange(function_.getBody()->getSourceRange()).getAsRange();
  // A default argument is written elsewhere.
  if (begin.isInvalid() || end.isInvalid() ||
      !sources_.isPointWithin(sources_.getExpansionLoc(begin), body.getBegin(), body.getEnd()))
    return std::nullopt;
  const auto isAtStart = [&](SourceLocation& token) {
    return token.isMacroID() && sources_.isAtStartOfImmediateMacroExpansion(token, &token);
  };
  const auto isAtEnd = [&](SourceLocation& token) {
    if (token.isFileID()) return false;
    const unsigned length = Lexer::MeasureTokenLength(sources_.getSpellingLoc(token), sources_, unit_.getLangOpts());
    return sources_.isAtEndOfImmediateMacroExpansion(token.getLocWithOffset(static_cast<int>(length)), &token);
  };
  // An argument is the user's own text, and only this use of the macro has it.
  while (sources_.isMacroArgExpansion(begin) && sources_.isMacroArgExpansion(end) &&
         sources_.getImmediateExpansionRange(begin).getBegin() == sources_.getImmediateExpansionRange(end).getBegin()) {
    if (isStringified(begin)) return std::nullopt;
    begin = sources_.getImmediateSpellingLoc(begin);
    end = sources_.getImmediateSpellingLoc(end);
  }
  llvm::SmallVector<SourceLocation> begins = {begin}, ends = {end};
  while (isAtStart(begin)) begins.push_back(begin);
  while (isAtEnd(end)) ends.push_back(end);
  for (const SourceLocation first : llvm::reverse(begins)) {
    for (const SourceLocation last : llvm::reverse(ends)) {
      if (sources_.getFileID(first) == sources_.getFileID(last) && !sources_.isMacroArgExpansion(first))
        return SourceRange(sources_.getSpellingLoc(first), sources_.getSpellingLoc(last));
    }
  }
  return std::nullopt;
}

/// The outermost token whose expansion starts or ends with this one. Empty in a macro's argument, which may be used
/// twice.
std::optional<SourceLocation> Spots::spelledEdge(SourceLocation token, bool isEnd) const {
  while (token.isMacroID()) {
    const unsigned length = Lexer::MeasureTokenLength(sources_.getSpellingLoc(token), sources_, unit_.getLangOpts());
    if (isEnd ? !sources_.isAtEndOfImmediateMacroExpansion(token.getLocWithOffset(static_cast<int>(length)), &token)
              : !sources_.isAtStartOfImmediateMacroExpansion(token, &token))
      break;
  }
  if (token.isInvalid() || sources_.isMacroArgExpansion(token)) return std::nullopt;
  return sources_.getSpellingLoc(token);
}

/// Whether the macro that the token is given to may also make a string of it.
bool Spots::isStringified(SourceLocation token) const {
  const SourceLocation spelling = sources_.getSpellingLoc(token);
  const StringRef text(sources_.getCharacterData(spelling),
                       Lexer::MeasureTokenLength(spelling, sources_, unit_.getLangOpts()));
  bool found = false;
  walk(function_.getBody(), [&](const Stmt& part) {
    const auto* literal = dyn_cast<StringLiteral>(&part);
    for (unsigned i = 0; literal && i < literal->getNumConcatenated(); ++i) {
      const SourceLocation piece = literal->getStrTokenLoc(i);
      found |= sources_.isWrittenInScratchSpace(sources_.getSpellingLoc(piece)) &&
               sources_.getExpansionLoc(piece) == sources_.getExpansionLoc(token) &&
               (literal->getCharByteWidth() != 1 || literal->getBytes().contains(text));
    }
    return !found;
  });
  return found;
}

/// A pragma may apply to the next statement, and Clang keeps no trace of those that it does not know.
bool Spots::followsPragma(SourceLocation location) const {
  const auto [file, offset] = sources_.getDecomposedLoc(location);
  StringRef text = sources_.getBufferData(file).take_front(offset).rtrim();
  // Back to the line that ends the statement before it.
  while (!text.empty()) {
    const StringRef line = text.substr(text.rfind('\n') + 1);
    text = text.drop_back(line.size()).rtrim();
    if (line.contains_insensitive("pragma")) return true;
    if (line.split('/').first.find_first_of(";{}") != StringRef::npos) break;
  }
  return false;
}

std::optional<Addition> Spots::between(SourceLocation begin, SourceLocation end, Addition::Kind kind) const {
  const auto [file, first] = sources_.getDecomposedLoc(begin);
  const auto [other, last] = sources_.getDecomposedLoc(end);
  if (file != other || last < first || !sources_.getFileEntryForID(file) || sources_.isInSystemHeader(begin))
    return std::nullopt;
  // A file that is included in a body cannot start with the runtime's header.
  const SourceRange body = sources_.getExpansionRange(function_.getBody()->getSourceRange()).getAsRange();
  if (file != sources_.getFileID(body.getBegin()) && sources_.isPointWithin(begin, body.getBegin(), body.getEnd()))
    return std::nullopt;
  return Addition{kind, siteAt(unit_, begin), last - first};
}

SourceLocation Spots::endOf(SourceLocation token) const {
  return Lexer::getLocForEndOfToken(token, 0, sources_, unit_.getLangOpts());
}

}  // namespace memoize
