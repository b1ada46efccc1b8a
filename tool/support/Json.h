#pragma once

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

namespace memoize {

/// LLVM takes only UTF-8, and paths and names may be anything.
inline std::string jsonText(llvm::StringRef text) {
  return llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text);
}

/// LLVM's parser recurses without a limit, and takes 4 KB for an object of a few bytes, so a text is measured first.
struct JsonShape {
  static constexpr int kDeepest = 32;

  explicit JsonShape(llvm::StringRef text);
  /// What to say of a text that nests too deeply. Otherwise empty.
  [[nodiscard]] std::string problem() const;

  int deepest = 0;
  int unclosed = 0;
  std::size_t objects = 0, values = 0, longestString = 0;
};

inline void printJson(const llvm::json::Value& value) { llvm::outs() << llvm::formatv("{0:2}", value) << '\n'; }

}  // namespace memoize
