// Feeds the clause parser words that are separated by white space.

#include <cstdint>

#include "llvm/ADT/StringExtras.h"
#include "marks/Clause.h"
#include "readers.h"

namespace memoize {
namespace {

using fuzz::expect;

/// What the analysis counts on, without checking.
void check(const Clause& clause) {
  const bool hasBoth = clause.kind == Clause::Range || clause.kind == Clause::Round;
  expect(clause.subject.empty() != (clause.kind <= Clause::Trust || hasBoth),
         "a clause has a subject if its kind takes one");
  expect(clause.extent.empty() || clause.describesMemory(), "only memory has an extent");
  expect(clause.operands.size() == (clause.kind == Clause::Range     ? 2
                                    : clause.kind >= Clause::MinHits ? 1
                                                                     : 0),
         "a clause has the operands of its kind");
  for (const std::vector<Word>& operand : clause.operands) expect(!spell(operand).empty(), "an operand has text");
  for (std::size_t i = 0; i < clause.extent.size(); ++i) {
    expect(clause.extent[i].text != "++" && (clause.extent[i].isName || !isFreeName(clause.extent, i)),
           "an extent has no increment, and only names are free");
  }
  if (!clause.subject.empty() && clause.kind != Clause::Trust)
    expect(clause.subject.back().isName || clause.subject.back().text == "this", "a subject ends in a name or this");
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
    expect(clauses->empty() == words.empty(), "there are clauses exactly if there are words");
    llvm::for_each(*clauses, check);
    return;
  }
  const Problem problem = problemOf(clauses.takeError());
  expect(!problem.message.empty() && problem.site.location >= 1 && problem.site.location <= words.size(),
         "an error has a message and points at a word");
}

}  // namespace
}  // namespace memoize

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  memoize::parse({reinterpret_cast<const char*>(data), size});
  return 0;
}
