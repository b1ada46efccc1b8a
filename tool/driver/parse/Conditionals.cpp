#include "driver/parse/Conditionals.h"

#include "driver/parse/Tokens.h"
#include "llvm/ADT/ArrayRef.h"

namespace memoize {
namespace {

using llvm::StringRef;
using Tokens = llvm::ArrayRef<StringRef>;

bool isNeutral(Tokens condition) {
  return llvm::all_of(condition, [](StringRef token) {
    return llvm::is_contained({"0", "1", "(", ")", "!", "defined", "__cplusplus"}, token);
  });
}

/// Whether the file opens with `#ifndef X` and `#define X`.
bool opensWithGuard(Tokens file) {
  return file.size() > 6 && file[0] == "#" && file[1] == "ifndef" && file[4] == "#" && file[5] == "define" &&
         file[6] == file[2];
}

}  // namespace

std::vector<Chain> conditionalsIn(StringRef text) {
  const std::vector<StringRef> file = tokensOf(text);
  const auto offsetOf = [&](StringRef token) { return static_cast<unsigned>(token.data() - text.data()); };
  std::vector<Chain> open, closed;
  for (Tokens rest = file; !rest.empty(); rest = rest.drop_front()) {
    if (rest.front() != "#" && rest.front() != "%:") continue;
    const Tokens line = rest.take_until([](StringRef token) { return token.empty(); });
    if (line.size() < 2 || line.size() == rest.size()) continue;
    const Conditional directive{offsetOf(line[0]), offsetOf(line[1]), offsetOf(rest[line.size()])};
    const StringRef name = line[1];
    if (llvm::is_contained({"if", "ifdef", "ifndef"}, name)) {
      open.push_back({{directive}, {}, isNeutral(line.drop_front(2))});
    } else if (!open.empty() && llvm::is_contained({"elif", "elifdef", "elifndef", "else"}, name)) {
      open.back().groups.push_back(directive);
      open.back().isNeutral &= isNeutral(line.drop_front(2));
    } else if (!open.empty() && name == "endif") {
      Chain& chain = closed.emplace_back(std::move(open.back()));
      open.pop_back();
      chain.endif = directive;
      const bool spansFile = chain.groups.back().hash == offsetOf(file[0]) && rest.size() == line.size() + 1;
      chain.isNeutral |= spansFile && opensWithGuard(file);
    }
  }
  return closed;
}

void force(std::string& text, const Chain& chain, std::size_t position) {
  for (const auto& [index, group] : llvm::enumerate(chain.groups)) {
    if (StringRef(text).substr(group.name).starts_with("else")) continue;
    const std::string condition = std::string(index == 0 ? "#if " : "#elif ") + (index == position ? "1" : "0");
    // The directive now ends with its first line, and the others are blank.
    std::replace_if(&text[group.hash], &text[group.end], [](char c) { return c != '\n' && c != '\r'; }, ' ');
    if (text.find_first_of("\r\n", group.hash) >= group.hash + condition.size()) {
      text.replace(group.hash, condition.size(), condition);
    } else {
      text[group.hash] = '@';  // There is no room, and this makes sure that the parse fails.
    }
  }
}

}  // namespace memoize
