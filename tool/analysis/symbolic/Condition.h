// What decides a branch, in terms of what the function was given.
#pragma once

#include "analysis/ir/Body.h"
#include "analysis/symbolic/Symbols.h"

namespace memoize {

struct Condition {
  enum Kind : std::uint8_t {
    False,
    True,
    Compare,       ///< `left op right`, on integers.
    CompareReals,  ///< The same, on two symbols that are floating-point numbers.
    NonNull,       ///< The pointer to the object `id` is not null.
    NonZero,       ///< The character at `left` in the object `id` is not NUL.
    Opaque,        ///< Something else, such as a test of data. Equal `id`s mean one evaluation of it.
    Not,
    And,
    Or,
  };
  Kind kind = False;
  Body::Compute::Operator op = Body::Compute::Equal;
  Polynomial left = {}, right = {};
  std::uint32_t id = 0;
  std::vector<Condition> operands = {};

  bool operator==(const Condition&) const = default;
  [[nodiscard]] bool isConstant() const { return kind <= True; }

  // These fold constants.
  static Condition constant(bool value) { return {value ? True : False}; }
  static Condition compare(Body::Compute::Operator op, Polynomial left, Polynomial right);
  static Condition logical(Kind andOr, Condition left, Condition right);
  [[nodiscard]] Condition negated() const;
  /// Replaces each condition that has no operands.
  [[nodiscard]] Condition map(llvm::function_ref<Condition(const Condition&)> replace) const;
  [[nodiscard]] Condition with(SymbolId symbol, const Polynomial& value) const;

  /// Whether `test` holds for each condition that has no operands.
  [[nodiscard]] bool allLeaves(llvm::function_ref<bool(const Condition&)> test) const;
  [[nodiscard]] bool mentions(SymbolId symbol) const;
  [[nodiscard]] bool hasOpaque() const;
  [[nodiscard]] bool isOppositeOf(const Condition& other) const;
  /// The same without double negations, and with the negation of an integer comparison as a comparison.
  [[nodiscard]] Condition normalised() const;
  /// For an order of integers, a value that is positive exactly when the condition holds.
  [[nodiscard]] std::optional<Polynomial> margin() const;
};

/// A condition that holds on the way to some point of a function.
struct Guard {
  enum Origin : std::uint8_t {
    Branch,  ///< The point is in one of its arms, or the other arm ends with a return or a throw.
    Loop,    ///< A counted loop runs at least once.
    Other,
  };
  Condition condition;
  Origin origin = Other;

  bool operator==(const Guard& other) const { return condition == other.condition; }
};
using Guards = std::vector<Guard>;

}  // namespace memoize
