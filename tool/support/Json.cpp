#include "support/Json.h"

namespace memoize {

JsonShape::JsonShape(llvm::StringRef text) {
  for (std::size_t i = 0; i < text.size() && deepest <= kDeepest; ++i) {
    const char c = text[i];
    if (c == '"') {
      const std::size_t start = ++i;
      while (i < text.size() && text[i] != '"') i += text[i] == '\\' ? 2 : 1;
      longestString = std::max(longestString, i - start);
    }
    unclosed += static_cast<int>(c == '{' || c == '[') - static_cast<int>(c == '}' || c == ']');
    deepest = std::max(deepest, unclosed);
    objects += c == '{' ? 1 : 0;
    values += c == ',' || c == '[' ? 1 : 0;
  }
}

std::string JsonShape::problem() const {
  return deepest > kDeepest ? "nests deeper than the limit of " + std::to_string(kDeepest) : "";
}

}  // namespace memoize
