// Where a function stands in its file, and whether and how it can be split into an original and an intercept.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "analysis/ast/AstUnit.h"
#include "analysis/forms/Hazards.h"
#include "plan/Outline.h"

namespace memoize {

/// Whether the runtime's headers need a later standard.
bool isTooOld(const clang::LangOptions& language);

class Outlines {
 public:
  explicit Outlines(const AstUnit& unit);

  /// The marked function is a definition as written.
  llvm::Expected<Outline> of(const Mark& mark);

  /// Whether a member initialiser may call the function, on the object that it builds, before `field` is constructed.
  bool mayRunBefore(const clang::FunctionDecl& function, const clang::FieldDecl& field);

 private:
  std::optional<FormObstacle> check(const Mark& mark);
  [[nodiscard]] std::optional<FormObstacle::Kind> checkPlace(const clang::FunctionDecl& function) const;
  [[nodiscard]] std::optional<FormObstacle> checkNames(const clang::FunctionDecl& function) const;
  [[nodiscard]] Outline::Position positionOf(clang::SourceLocation location) const;
  [[nodiscard]] clang::SourceLocation startOf(const clang::FunctionDecl& function) const;
  /// Before any pragma that applies to the next declaration.
  [[nodiscard]] clang::SourceLocation startWithPragmasOf(const clang::FunctionDecl& function) const;
  std::string nameForOriginal(const clang::FunctionDecl& function, bool isLocal);

  const AstUnit& unit_;
  std::string prefix_ = "memoize_";
  const clang::SourceManager& sources_;
  ReferenceGraph graph_;
  std::optional<Hazards> hazards_;  ///< Made on demand.
  std::vector<llvm::StringRef> runtimeNamesUsed_;
  std::vector<clang::SourceLocation> starts_;                 ///< Sorted.
  std::map<std::pair<const void*, unsigned>, int> bodiesAt_;  ///< By file and offset.
  std::map<std::string, std::set<clang::FileID>> siblings_;   ///< The files that have one of each name.
};

}  // namespace memoize
