#include "marks/Clause.h"

#include <algorithm>
#include <array>

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {
namespace {

using Words = llvm::ArrayRef<Word>;

constexpr std::array<llvm::StringLiteral, 17> kClauseNames = {
    "in",      "out",    "inout",    "ignore",  "counter",  "trust",  "assume_pure", "always", "digest",
    "persist", "shared", "min_hits", "version", "capacity", "policy", "range",       "round"};
constexpr std::array<llvm::StringLiteral, 5> kPolicies = {"lru", "fifo", "lfu", "plru", "plfu"};
constexpr std::array<llvm::StringLiteral, 16> kWordsWithEffects = {
    "++", "--", "=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "new", "delete", "throw"};

/// The length of the bracketed group that `words` starts with.
llvm::Expected<std::size_t> groupLength(Words words) {
  std::string closers;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& text = words[i].text;
    if (text == "(" || text == "[") closers += text == "(" ? ')' : ']';
    if (closers.size() > kDeepestBrackets)
      return errorAt(words[i], "a mark may nest brackets at most " + std::to_string(kDeepestBrackets) + " deep");
    if (text != ")" && text != "]") continue;
    if (text[0] != closers.back()) return errorAt(words[i], "expected " + quoted({&closers.back(), 1}));
    closers.pop_back();
    if (closers.empty()) return i + 1;
  }
  return errorAt(words.front(), "this " + quoted(words.front().text) + " is not closed");
}

llvm::Error unknownClause(const Word& word) {
  const auto distance = [&](llvm::StringRef name) { return name.edit_distance_insensitive(word.text.substr(0, 64)); };
  const llvm::StringRef nearest = *std::ranges::min_element(kClauseNames, {}, distance);
  const std::string message = "unknown memoize clause " + quoted(word.text);
  if (distance(nearest) <= (nearest.size() + 3) / 3 && distance(nearest) < word.text.size()) {
    return errorAt(word, message + "; did you mean " + quoted(nearest) + "?");
  }
  return errorAt(word, message + "; the clauses are " + llvm::join(kClauseNames, ", "));
}

llvm::Error checkPath(Words path) {
  const bool isGlobal = path.size() > 1 && path.front().text == "::";
  for (std::size_t i = isGlobal ? 1 : 0;; i += 2) {
    if (i >= path.size()) return errorAt(path.back(), "expected a name after " + quoted(path.back().text));
    if (!path[i].isName && (i != 0 || path[i].text != "this")) return errorAt(path[i], "expected a name");
    if (i + 1 == path.size()) return llvm::Error::success();
    if (!llvm::is_contained({".", "->", "::"}, path[i + 1].text)) return errorAt(path[i + 1], "expected ',' or ')'");
  }
}

llvm::Error checkNoEffects(Words words, const std::string& what) {
  for (const Word& word : words) {
    if (llvm::is_contained(kWordsWithEffects, word.text)) return errorAt(word, what + " must have no side effects");
  }
  return llvm::Error::success();
}

llvm::Expected<Clause> parseArgument(Clause::Kind kind, Words words) {
  Clause clause{kind, words.front().site, words, {}};
  if (kind == Clause::Trust) {
    if (words.front().isName || words.front().text == "::" || words.front().text == "operator") return clause;
    return errorAt(words.front(), "expected the name of a function");
  }
  const Words path = words.take_until([](const Word& word) { return word.text == "["; });
  if (path.empty()) return errorAt(words.front(), "expected a name");
  if (llvm::Error error = checkPath(path)) return error;
  clause.subject = path;

  const Words brackets = words.drop_front(path.size());
  if (brackets.empty()) return clause;
  if (!clause.describesMemory())
    return errorAt(brackets.front(), quoted(clause.name()) + " takes a name without an extent");
  llvm::Expected<std::size_t> length = groupLength(brackets);
  if (!length) return length.takeError();
  if (*length < brackets.size()) return errorAt(brackets[*length], "expected one extent, such as 'a[rows * columns]'");
  if (*length == 2) return errorAt(brackets[1], "expected the number of elements");
  clause.extent = brackets.drop_front().drop_back();
  if (llvm::Error error = checkNoEffects(clause.extent, "an extent")) return error;
  return clause;
}

/// `group` includes its parentheses.
llvm::Expected<std::vector<Words>> splitArguments(Words group, const std::string& expected) {
  std::vector<Words> arguments;
  std::size_t start = 1;
  int depth = 0;
  for (std::size_t i = 1; i < group.size(); ++i) {
    const std::string& text = group[i].text;
    if (i + 1 < group.size() && (text != "," || depth > 0)) {
      depth += static_cast<int>(text == "(" || text == "[") - static_cast<int>(text == ")" || text == "]");
      continue;
    }
    if (i == start) return errorAt(group[i], "expected " + expected);
    arguments.push_back(group.slice(start, i - start));
    start = i + 1;
  }
  return arguments;
}

/// For a clause that takes a fixed list of arguments.
llvm::Expected<Clause> parseTuning(Clause::Kind kind, const Word& name, Words group) {
  constexpr std::array<llvm::StringLiteral, 6> kForms = {"min_hits(count)", "version(constant)",   "capacity(entries)",
                                                         "policy(name)",    "range(x, low, high)", "round(x, step)"};
  const llvm::StringRef form = kForms[kind - Clause::MinHits];
  llvm::Expected<std::vector<Words>> split = splitArguments(group, quoted(form));
  if (!split) return split.takeError();
  llvm::ArrayRef<Words> arguments = *split;
  if (arguments.size() != form.count(',') + 1) return errorAt(name, "expected " + quoted(form));
  Clause clause{kind, name.site, {}, {}};
  if (kind == Clause::Range || kind == Clause::Round) {
    if (llvm::Error error = checkPath(arguments.front())) return error;
    clause.subject = arguments.front();
    arguments = arguments.drop_front();
  }
  for (const Words operand : arguments) {
    if (llvm::Error error = checkNoEffects(operand, "an argument of " + quoted(name.text))) return error;
    clause.operands.emplace_back(operand);
  }
  if (kind == Clause::Policy && !llvm::is_contained(kPolicies, spell(arguments.front()))) {
    return errorAt(arguments.front().front(), "unknown policy " + quoted(spell(arguments.front())) +
                                                  "; the policies are " + llvm::join(kPolicies, ", "));
  }
  return clause;
}

llvm::Error parseArguments(Clause::Kind kind, const Word& name, Words group, std::vector<Clause>& clauses) {
  if (kind >= Clause::MinHits) return parseTuning(kind, name, group).moveInto(clauses.emplace_back());
  llvm::Expected<std::vector<Words>> arguments = splitArguments(group, "a name");
  if (!arguments) return arguments.takeError();
  for (const Words argument : *arguments) {
    if (llvm::Error error = parseArgument(kind, argument).moveInto(clauses.emplace_back())) return error;
  }
  return llvm::Error::success();
}

}  // namespace

llvm::StringRef Clause::name() const { return kClauseNames[kind]; }

llvm::Expected<std::vector<Clause>> parseClauses(Words words) {
  if (words.size() > kMostWords)
    return errorAt(words.front(), "a mark may have at most " + std::to_string(kMostWords) + " tokens");
  std::vector<Clause> clauses;
  while (!words.empty()) {
    const Word& name = words.front();
    words = words.drop_front();
    const auto* known = llvm::find(kClauseNames, name.text);
    if (known == kClauseNames.end()) return name.isName ? unknownClause(name) : errorAt(name, "expected a clause");
    const auto kind = static_cast<Clause::Kind>(known - kClauseNames.begin());

    const bool hasArguments = !words.empty() && words.front().text == "(";
    if (kind >= Clause::AssumePure && kind < Clause::MinHits) {
      if (hasArguments) return errorAt(words.front(), quoted(name.text) + " takes no arguments");
      clauses.push_back({kind, name.site, {}, {}});
    } else {
      if (!hasArguments) return errorAt(name, "expected '(' after " + quoted(name.text));
      llvm::Expected<std::size_t> length = groupLength(words);
      if (!length) return length.takeError();
      if (llvm::Error error = parseArguments(kind, name, words.take_front(*length), clauses)) return error;
      words = words.drop_front(*length);
    }
    if (!words.empty() && words.front().text == ",") words = words.drop_front();
  }
  return clauses;
}

std::string spell(Words words) {
  const auto isLetter = [](char c) { return llvm::isAlnum(c) || c == '_' || !llvm::isASCII(c); };
  const auto isSign = [](char c) { return llvm::StringRef("+-*/&|<>=:").contains(c); };
  std::string text;
  for (const Word& word : words) {
    const char next = word.text.front();
    const bool endsScope = llvm::StringRef(text).ends_with("::") && next == '*';
    if (!text.empty() && !endsScope &&
        ((isLetter(text.back()) && isLetter(next)) || (isSign(text.back()) && isSign(next)))) {
      text += ' ';
    }
    text += word.text;
  }
  return text;
}

bool isFreeName(Words words, std::size_t index) {
  return words[index].isName && (index == 0 || !llvm::is_contained({".", "->", "::"}, words[index - 1].text)) &&
         (index + 1 == words.size() || words[index + 1].text != "::");
}

}  // namespace memoize
