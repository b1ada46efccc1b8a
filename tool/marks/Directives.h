// Finds what the user tells the compiler about how to compute, of which the AST keeps little: pragmas, and some of
// GCC's attributes.
#pragma once

#include <string>
#include <vector>

#include "clang/Basic/SourceLocation.h"

namespace clang {
class IdentifierInfo;
class Preprocessor;
class Token;
}  // namespace clang

namespace memoize {

struct Directive {
  clang::SourceLocation location;  ///< For an attribute, the start of its declaration.
  std::string text;                ///< Its tokens, each followed by a space.
  bool carriesOn = false;          ///< It may act on all that follows, and not only on the function around it.
};

class DirectiveWatcher {
 public:
  /// Fills `directives` while `preprocessor` runs. It must also be shown every token, with the start of its statement.
  DirectiveWatcher(clang::Preprocessor& preprocessor, std::vector<Directive>& directives);
  void watch(const clang::Token& token, clang::SourceLocation statement);

 private:
  clang::Preprocessor& preprocessor_;
  std::vector<Directive>& directives_;
  const clang::IdentifierInfo* const names_[3];
  Directive attribute_;  ///< Its text is empty unless one is being read.
};

}  // namespace memoize
