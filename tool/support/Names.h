#pragma once

#include "llvm/ADT/StringRef.h"

namespace memoize {

/// Whether `name`, as a clause or an option gives it, covers `qualified`: all of it, its end, or with "::*" a scope
/// around it.
inline bool nameCovers(llvm::StringRef name, llvm::StringRef qualified) {
  const bool isAnchored = name.consume_front("::");
  const bool isScope = name.ends_with("::*") && name.consume_back("*");
  for (; !qualified.empty(); qualified = qualified.split("::").second) {
    if (isScope ? qualified.starts_with(name) : qualified == name) return true;
    if (isAnchored) break;
  }
  return false;
}

}  // namespace memoize
