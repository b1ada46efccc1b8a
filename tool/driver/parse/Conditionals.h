// The #if chains of a file's text, whichever branches a compiler takes.
#pragma once

#include <string>
#include <vector>

#include "llvm/ADT/StringRef.h"

namespace memoize {

/// Each member is an offset in the text.
struct Conditional {
  unsigned hash, name, end;  ///< `end` is the line ending that closes it.
};

struct Chain {
  std::vector<Conditional> groups;  ///< The #if, each #elif and the #else.
  Conditional endif{};
  bool isNeutral = true;  ///< All compilers agree on it: an include guard, `#if 0`, or a test of __cplusplus.
};

/// In the order of their #endif. Chains that have none are left out.
std::vector<Chain> conditionalsIn(llvm::StringRef text);

/// Rewrites the chain's conditions, at the same length, so that it takes the group at `position`; none if past the
/// last.
void force(std::string& text, const Chain& chain, std::size_t position);

}  // namespace memoize
