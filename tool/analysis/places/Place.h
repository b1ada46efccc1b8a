// A piece of the caller's memory that a function touches, under the name that the intercept has for it.
#pragma once

#include "analysis/effects/Summary.h"
#include "analysis/ir/Location.h"
#include "clang/AST/Decl.h"
#include "marks/Clause.h"
#include "plan/Plan.h"

namespace memoize {

/// The way to an object from a parameter, a capture or a global; from `*this` if there is no root.
/// Each step selects a field, or if null follows a pointer. References are followed without a step.
struct Path {
  const clang::ValueDecl* root = nullptr;
  std::vector<const clang::FieldDecl*> steps;

  bool operator==(const Path&) const = default;
  [[nodiscard]] bool startsWith(const Path& prefix) const {
    return root == prefix.root && prefix.steps.size() <= steps.size() &&
           std::equal(prefix.steps.begin(), prefix.steps.end(), steps.begin());
  }
  [[nodiscard]] Path then(const clang::FieldDecl* step) const {
    Path longer = *this;
    longer.steps.push_back(step);
    return longer;
  }
};

/// An object that a raw pointer leads to.
struct Pointee {
  Location location;
  Link link;
  clang::QualType type;
};

struct Place {
  Part part;  ///< Its role and count are still open if `written` or `needsCount`.
  Path path;
  Location location = {};
  std::string name;                    ///< As a clause would give it.
  clang::QualType type;                ///< Of one object or element. Null if nothing of it is stored.
  std::vector<Link> links = {};        ///< That are followed to reach it.
  std::vector<Pointee> pointees = {};  ///< The objects on the way to it, and last the one that it lies in.
  std::vector<Expression> preconditions = {};
  const Clause* clause = nullptr;
  const Witness* read = nullptr;
  const Witness* written = nullptr;
  const Witness* needsCount = nullptr;
  bool hasSkippedWrite = false;  ///< Trusted code may change it during the call, so no count can rest on it.
  bool isInVersion = false;      ///< A version stands for it in the key.
  bool writtenInPieces = false;  ///< A write may change part of a number, so the rest is an input.
};

}  // namespace memoize
