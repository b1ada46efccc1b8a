#include "driver/project/Project.h"

#include "driver/parse/Tokens.h"
#include "llvm/ADT/StringExtras.h"
#include "support/Files.h"

namespace memoize {
namespace {

using llvm::StringRef;
using Tokens = llvm::ArrayRef<StringRef>;

/// What follows the bracket that `tokens` opens with, and its contents.
Tokens afterBrackets(Tokens tokens) {
  constexpr std::size_t kLongest = 1000;
  int depth = 0;
  for (const auto& [position, token] : llvm::enumerate(tokens.take_front(kLongest))) {
    depth += static_cast<int>(token == "(" || token == "[") - static_cast<int>(token == ")" || token == "]");
    if (depth == 0) return tokens.drop_front(position + 1);
  }
  return {};
}

/// Whether a name before these tokens may be a function with a body, or a variable with a value.
bool mayDefine(Tokens rest) {
  while (!rest.empty() && rest.front() == "[") rest = afterBrackets(rest);
  if (rest.empty()) return false;
  if (rest.front() != "(") return rest.front() == "=" || rest.front() == "{";
  rest = afterBrackets(rest);
  if (rest.empty() || rest.front().empty()) return false;
  return llvm::isAlpha(rest.front()[0]) || rest.front()[0] == '_' ||
         llvm::is_contained({"{", ":", "->", "=", "#", "&", "&&"}, rest.front());
}

}  // namespace

llvm::ArrayRef<std::size_t> Project::likelyDefinersOf(StringRef word) {
  std::call_once(wordsRead_, [&] {
    for (const auto& [unit, source] : llvm::enumerate(sources_)) {
      const std::string text =
          llvm::expectedToOptional(readFile(absolutePath(source.file, source.directory))).value_or("");
      const std::vector<StringRef> tokens = tokensOf(text);
      for (Tokens rest = tokens; !rest.empty(); rest = rest.drop_front()) {
        if (rest.front() != "operator" && !mayDefine(rest.drop_front())) continue;
        std::vector<std::size_t>& units = unitsByWord_[rest.front()];
        if (units.empty() || units.back() != unit) units.push_back(unit);
      }
    }
  });
  const auto found = unitsByWord_.find(word);
  if (found == unitsByWord_.end()) return {};
  return found->second;
}

}  // namespace memoize
