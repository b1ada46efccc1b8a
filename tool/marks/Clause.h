// The clauses of a mark, and their parser.
#pragma once

#include <string>
#include <vector>

#include "llvm/ADT/ArrayRef.h"
#include "marks/Problem.h"

namespace memoize {

/// A token of a mark, after macro expansion.
struct Word {
  std::string text;
  Site site;
  bool isName = false;  ///< An identifier that is no keyword.
};

/// A clause that lists names, such as `in(a, b)`, is one Clause for each.
struct Clause {
  enum Kind : std::uint8_t {
    In,
    Out,
    InOut,
    Ignore,
    Counter,
    Trust,
    AssumePure,
    Always,
    Digest,
    Persist,
    Shared,
    MinHits,
    Version,
    Capacity,
    Policy,
    Range,
    Round
  };
  Kind kind = In;
  Site site;
  std::vector<Word> subject;                     ///< `p`, `m->data`, `ns::*`. Empty if the clause names nothing.
  std::vector<Word> extent;                      ///< What stands between the brackets. Empty without them.
  std::vector<std::vector<Word>> operands = {};  ///< The other arguments: a number, a name, bounds or a step.

  [[nodiscard]] llvm::StringRef name() const;
  [[nodiscard]] bool describesMemory() const { return kind <= InOut; }
  [[nodiscard]] bool isTuning() const { return kind >= Always; }
};

inline llvm::Error errorAt(const Word& word, std::string message) {
  return refuse(Problem{word.site, std::move(message)});
}

inline constexpr std::size_t kMostWords = 4096;  ///< In one mark, after macro expansion.
inline constexpr std::size_t kDeepestBrackets = 64;

/// Parses clauses separated by commas or by nothing.
llvm::Expected<std::vector<Clause>> parseClauses(llvm::ArrayRef<Word> words);

/// The words as source text, with a space only where two of them would merge.
std::string spell(llvm::ArrayRef<Word> words);

/// Whether `words[index]` is a name that is looked up on its own, and so neither a member nor qualified.
bool isFreeName(llvm::ArrayRef<Word> words, std::size_t index);

}  // namespace memoize
