// Where a function stands in its file, and whether and how it can be split into an original and an intercept.
#pragma once

#include <map>
#include <set>

#include "analysis/ast/AstUnit.h"
#include "plan/Plan.h"

namespace memoize {

class Outlines {
 public:
  explicit Outlines(const AstUnit& unit);

  /// The marked function is a definition as written.
  llvm::Expected<Outline> of(const Mark& mark);

 private:
  [[nodiscard]] llvm::Error checkPlace(const clang::FunctionDecl& function) const;
  [[nodiscard]] Outline::Position positionOf(clang::SourceLocation location) const;
  [[nodiscard]] clang::SourceLocation startOf(const clang::FunctionDecl& function) const;
  std::string nameForOriginal(const clang::FunctionDecl& function, bool isLocal);

  const AstUnit& unit_;
  std::string prefix_ = "memoize_";
  const clang::SourceManager& sources_;
  std::vector<clang::SourceLocation> starts_;                 ///< Sorted.
  std::map<std::pair<const void*, unsigned>, int> bodiesAt_;  ///< By file and offset.
  std::set<std::pair<clang::FileID, std::string>> siblings_;
};

}  // namespace memoize
