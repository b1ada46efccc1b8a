// What the preprocessor read, looked for and chose while a unit was parsed.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "clang/Basic/SourceLocation.h"

namespace clang {
class Preprocessor;
}

namespace memoize {

struct Includes {
  std::vector<std::string> userFilesAsNamed;  ///< Each name once. A file that is reached through links has several.
  /// Every path at which a file would answer an #include or __has_include of the user's. May be relative.
  std::set<std::string> candidates;
  /// The name of each #if, #elif or #else whose group was entered, in order.
  std::vector<clang::SourceLocation> groupsTaken;
};

/// Fills `includes` while `preprocessor` runs.
void watchIncludes(clang::Preprocessor& preprocessor, Includes& includes);

}  // namespace memoize
