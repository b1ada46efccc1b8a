// Where a function stands in its file, and how it is split into an original and an intercept.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace memoize {

/// Where the function stands, and how its pieces are spelled.
struct Outline {
  struct Position {
    std::size_t offset = 0;
    unsigned line = 0;  ///< As __LINE__ gives it.
  };
  Position start;      ///< Of the whole declaration.
  Position bodyBegin;  ///< Of its '{' or `try`.
  Position bodyEnd;    ///< Just after its last '}'.
  unsigned line = 0;   ///< Of the name.

  bool isC = false;
  bool isClosure = false;  ///< The original is a local closure and not a sibling function.
  bool isConstexpr = false;
  bool isTryBlock = false;
  bool isShared = false;  ///< Other units may hold their own copy, which the linker will merge with this one.
  std::string original;   ///< Its name.
  std::string prefix;     ///< Of the intercept's own variables.
  std::string prototype;  ///< Of a sibling.
  std::vector<std::string> arguments;
  std::string resultType;
  std::string resultDeclaration;  ///< In C, with "%" in place of a variable's name.
  /// `__func__` and its like, where the body uses them, and in C what Clang would have given for each.
  std::vector<std::pair<std::string, std::string>> ownNames;
  std::string functionName;  ///< Unqualified.
};

}  // namespace memoize
