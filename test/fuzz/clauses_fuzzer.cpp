// Feeds the clause parser words that are separated by white space.

#include <cstdint>
#include <cstdlib>

#include "llvm/ADT/StringExtras.h"
#include "marks/Clause.h"

namespace memoize {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

/// What the analysis counts on, without checking.
void check(const Clause& clause) {
  const bool hasBoth = clause.kind == Clause::Range || clause.kind == Clause::Round;
  require(clause.subject.empty() != (clause.kind <= Clause::Trust || hasBoth));
  require(clause.extent.empty() || clause.describesMemory());
  require(clause.operands.size() == (clause.kind == Clause::Range ? 2 : clause.kind >= Clause::MinHits ? 1 : 0));
  for (const std::vector<Word>& operand : clause.operands) require(!spell(operand).empty());
  for (std::size_t i = 0; i < clause.extent.size(); ++i) {
    require(clause.extent[i].text != "++" && (clause.extent[i].isName || !isFreeName(clause.extent, i)));
  }
  if (!clause.subject.empty() && clause.kind != Clause::Trust)
    require(clause.subject.back().isName || clause.subject.back().text == "this");
}

void parse(llvm::StringRef text) {
  llvm::SmallVector<llvm::StringRef> tokens;
  llvm::SplitString(text, tokens);
  std::vector<Word> words;
  for (const llvm::StringRef token : tokens) {
    const auto place = static_cast<std::uint32_t>(words.size() + 1);
    words.push_back({token.str(), {nullptr, place}, llvm::isAlpha(token.front()) && token != "this"});
  }
  llvm::Expected<std::vector<Clause>> clauses = parseClauses(words);
  if (clauses) {
    require(clauses->empty() == words.empty());
    llvm::for_each(*clauses, check);
    return;
  }
  const Problem problem = problemOf(clauses.takeError());
  require(!problem.message.empty() && problem.site.location >= 1 && problem.site.location <= words.size());
}

}  // namespace
}  // namespace memoize

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  memoize::parse({reinterpret_cast<const char*>(data), size});
  return 0;
}
