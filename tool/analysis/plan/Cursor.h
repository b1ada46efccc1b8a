// An object on the way from a parameter, `*this`, a capture or a global to what a function touches, and its names.
#pragma once

#include "analysis/plan/Place.h"
#include "analysis/plan/Shapes.h"

namespace memoize {

struct Cursor {
  enum Root : std::uint8_t { Parameter, Self, Capture, Global };

  Root root;
  Path path;
  clang::QualType type;
  std::string text;          ///< An lvalue. Empty if the intercept cannot name the object.
  std::string name;          ///< As clauses and messages give it.
  std::string pointer = {};  ///< If the object is what a pointer points to, that pointer, which may be null.
  std::vector<std::string> guards = {};
  std::vector<Link> links = {};  ///< On the way to it.
  std::string count = {};  ///< For a pointer within a view, and for what it leads to: how many elements there are.
  bool isPointee = false;
  bool isOwnCopy = false;   ///< Within a parameter passed by value.
  bool isConstant = false;  ///< Within a global that keeps its value.
  bool isClosed = false;    ///< And the summary already accounts for every pointer in it.
  bool isIgnored = false;
  bool variesByRun = false;  ///< It would be constant if the results ended with the process.

  [[nodiscard]] Cursor member(const Member& member, const Naming& naming) const;
  /// What this pointer or reference leads to.
  [[nodiscard]] Cursor pointee() const;
  /// For a base through which Eigen takes any matrix, the matrix. Otherwise the same object.
  [[nodiscard]] Cursor complete() const;
  /// The object's address. Empty if that needs guards.
  [[nodiscard]] std::string address() const;
  /// Such as "the global 'rate'".
  [[nodiscard]] std::string describe() const;
};

}  // namespace memoize
