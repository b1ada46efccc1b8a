// An object on the way from a parameter, `*this`, a capture or a global to what a function touches, and its names.
#pragma once

#include "analysis/ast/Shapes.h"
#include "analysis/places/Place.h"
#include "plan/Obstacle.h"

namespace memoize {

struct Cursor {
  enum Root : std::uint8_t { Parameter, Self, Capture, Global };

  Root root;
  Path path;
  clang::QualType type;
  Expression expression;  ///< An lvalue. Empty if the intercept cannot name the object.
  std::string name;       ///< As clauses and messages give it.
  Location location = {};
  Expression pointer = {};  ///< If the object is what a pointer points to, that pointer, which may be null.
  std::vector<Expression> guards = {};
  std::vector<Link> links = {};  ///< On the way to it.
  std::vector<Pointee> pointees = {};
  Expression count = {};    ///< For a pointer within a view, and for what it leads to: how many elements there are.
  bool isArgument = false;  ///< A scalar parameter or a reference, which has no location. `location` is its target's.
  bool isPointee = false;
  bool isOwnCopy = false;   ///< Within a parameter passed by value.
  bool isConstant = false;  ///< Within a global that keeps its value.
  bool isClosed = false;    ///< And the summary already accounts for every pointer in it.
  bool isIgnored = false;
  bool variesByRun = false;     ///< It would be constant if the results ended with the process.
  bool variesByThread = false;  ///< It is thread-local, and reading it may run an initialiser that matters.
  bool isChannel = false;       ///< Within a stream, a lock or a library's own variable.

  /// What a raw pointer leads to, as opposed to `*this` or the target of a reference.
  [[nodiscard]] bool isBehindPointer() const { return isPointee && pointer.kind != Expression::This; }
  [[nodiscard]] Cursor member(const Member& member, const Naming& naming) const;
  /// What this pointer or reference leads to.
  [[nodiscard]] Cursor pointee() const;
  /// For a base through which Eigen takes any matrix, the matrix. Otherwise the same object.
  [[nodiscard]] Cursor complete() const;
  /// The object's address. Empty if that needs guards.
  [[nodiscard]] Expression address() const;
  [[nodiscard]] PlaceName placeName() const;
};

}  // namespace memoize
