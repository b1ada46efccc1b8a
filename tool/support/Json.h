#pragma once

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

namespace memoize {

/// LLVM takes only UTF-8, and paths and names may be anything.
inline std::string jsonText(llvm::StringRef text) {
  return llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text);
}

inline void printJson(const llvm::json::Value& value) { llvm::outs() << llvm::formatv("{0:2}", value) << '\n'; }

}  // namespace memoize
