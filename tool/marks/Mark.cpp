#include "marks/Mark.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclCXX.h"
#include "clang/AST/TypeLoc.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {
namespace {

using namespace clang;

class Attacher {
 public:
  Attacher(const ASTContext& unit, const Declarations& declarations) : sources_(unit.getSourceManager()) {
    for (const NamedDecl* declaration : declarations.written) {
      byName_.try_emplace(declaration->getLocation(), declaration);
      if (const auto* function = dyn_cast<FunctionDecl>(declaration)) {
        functions_.emplace_back(sources_.getExpansionLoc(function->getLocation()), function);
      }
    }
    llvm::stable_sort(functions_, llvm::less_first());
  }

  /// Null if the mark is on something else.
  [[nodiscard]] const FunctionDecl* functionOf(const WrittenMark& mark) const {
    if (const FunctionDecl* function = headAround(mark)) {
      const FunctionTypeLoc type = function->getFunctionTypeLoc();
      const bool onParameter = function->getNumParams() > 0 && type &&
                               sources_.isPointWithin(mark.location, type.getLParenLoc(), type.getRParenLoc());
      return onParameter ? nullptr : function;
    }
    for (const SourceLocation token : mark.following) {
      const NamedDecl* named = byName_.lookup(token);
      if (!named) continue;
      if (const auto* variable = dyn_cast<VarDecl>(named)) return lambdaOf(*variable);
      // `struct S* f()` may declare S on the way.
      if (const auto* tag = dyn_cast<TagDecl>(named); tag && !tag->isThisDeclarationADefinition()) continue;
      return dyn_cast<FunctionDecl>(named);
    }
    return nullptr;
  }

 private:
  /// The function whose name stands before the mark, in the same declaration.
  [[nodiscard]] const FunctionDecl* headAround(const WrittenMark& mark) const {
    const SourceLocation place = sources_.getExpansionLoc(mark.location);
    const auto* after = llvm::partition_point(functions_, [&](const auto& entry) { return entry.first < place; });
    if (after == functions_.begin()) return nullptr;
    const auto [name, function] = *std::prev(after);
    const bool together = sources_.isWrittenInSameFile(name, place) && mark.statementStart.isValid() &&
                          sources_.isBeforeInTranslationUnit(mark.statementStart, name.getLocWithOffset(1));
    return together ? function : nullptr;
  }

  const SourceManager& sources_;
  llvm::DenseMap<SourceLocation, const NamedDecl*> byName_;
  llvm::SmallVector<std::pair<SourceLocation, const FunctionDecl*>> functions_;  ///< By the place of the name.
};

void renameParameters(std::vector<Word>& words, const FunctionDecl& from, const FunctionDecl& to,
                      std::vector<Problem>& problems) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!isFreeName(words, i)) continue;
    const auto* found = llvm::find_if(from.parameters(), [&](auto* p) { return p->getName() == words[i].text; });
    if (found == from.param_end()) {
      const auto hides = [&](const ParmVarDecl* p) {
        const unsigned index = p->getFunctionScopeIndex();
        return p->getName() == words[i].text && index < from.getNumParams() &&
               from.getParamDecl(index)->getIdentifier();
      };
      if (llvm::any_of(to.parameters(), hides))
        problems.push_back({words[i].site, quoted(words[i].text) + " is a parameter in the definition, but not here"});
      continue;
    }
    const auto index = static_cast<unsigned>(found - from.param_begin());
    if (index < to.getNumParams() && to.getParamDecl(index)->getIdentifier()) {
      words[i].text = to.getParamDecl(index)->getName();
    }
  }
}

}  // namespace

bool Mark::assumesPure() const {
  return llvm::any_of(clauses, [](const Clause& clause) { return clause.kind == Clause::AssumePure; });
}

bool Mark::outlivesProcess() const {
  return llvm::any_of(clauses, [](const Clause& c) { return c.kind == Clause::Persist || c.kind == Clause::Shared; });
}

Marks attachMarks(const ASTContext& unit, const Scan& scan, const Declarations& declarations) {
  Marks result;
  if (scan.marks.empty()) return result;
  const Attacher attacher(unit, declarations);
  llvm::DenseMap<const FunctionDecl*, std::size_t> positions;
  for (const WrittenMark& written : scan.marks) {
    const FunctionDecl* declaration = attacher.functionOf(written);
    if (!declaration) {
      result.problems.push_back({{&unit, written.location.getRawEncoding()}, "'memoize' applies only to a function"});
      continue;
    }
    llvm::Expected<std::vector<Clause>> clauses = parseClauses(written.clauses);
    if (!clauses) {
      result.problems.push_back(problemOf(clauses.takeError()));
      continue;
    }
    const FunctionDecl* definition = declaration->getDefinition();
    const FunctionDecl* function = definition ? definition : declaration->getCanonicalDecl();
    const auto [position, added] = positions.try_emplace(function, result.marks.size());
    if (added) result.marks.push_back({function, {}, written.slot});
    if (written.text.isValid()) result.marks[position->second].text.push_back(written.text);
    for (Clause& clause : *clauses) {
      renameParameters(clause.subject, *declaration, *function, result.problems);
      renameParameters(clause.extent, *declaration, *function, result.problems);
      for (std::vector<Word>& operand : clause.operands)
        renameParameters(operand, *declaration, *function, result.problems);
      result.marks[position->second].clauses.push_back(std::move(clause));
    }
  }
  return result;
}

}  // namespace memoize
