// Expression -> text.
#pragma once

#include "plan/Expression.h"

namespace memoize {

/// Fingerprints hold the C and C++ forms of a key's expressions, so results that users have saved depend on them.
enum class Dialect : std::uint8_t {
  C,
  Cxx,
  Plain,  ///< For people: without casts.
};

std::string spell(const Expression& expression, Dialect dialect);
std::string spell(const std::vector<Expression>& expressions, Dialect dialect, const char* separator);

}  // namespace memoize
