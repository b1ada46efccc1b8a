// The conditions that an intercept tests where a footprint proves something only for some calls.
#pragma once

#include "analysis/extents/Extent.h"
#include "analysis/extents/Formula.h"

namespace memoize {

/// The elements that a call may use if the guards hold.
struct Term {
  Span span;
  Guards guards;

  bool operator==(const Term&) const = default;
};

/// Whether the term has no elements anyway where the guard fails, as `n * m` has none without `n > 0`.
bool isImplied(const Guard& guard, const Polynomial& end);

/// Gathers the preconditions of one place, in the order in which they must be tested.
class Checks {
 public:
  Checks(const Extent& extent, Environment& environment) : extent_(extent), environment_(environment) {}

  [[nodiscard]] Formula formula() const { return {extent_.footprint(), environment_}; }
  [[nodiscard]] const std::vector<Expression>& conditions() const { return conditions_; }
  /// Those of the guards that matter to the place, and that an intercept can test.
  [[nodiscard]] Guards testable(const Guards& guards) const;

  void add(Expression condition);
  /// Has the conditions from `first` on tested only if none of the pointers is null.
  void guard(std::size_t first, const std::vector<Expression>& pointers);
  // These return false if no test would do.
  /// Makes it safe to measure the strings that `formula` uses.
  [[nodiscard]] bool allowStrings(const Formula& formula);
  /// Adds a condition that was written with `formula`.
  [[nodiscard]] bool add(Formula& formula, const Expression& condition);
  /// That the arithmetic behind the bounds does not wrap.
  [[nodiscard]] bool addRequirements();
  /// That all of the term's elements exist.
  [[nodiscard]] bool addPresence(const Term& term);

  /// Whether that needs no test.
  [[nodiscard]] bool isPresent(const Term& term) const;
  /// That no other thread can be writing the elements: the call uses each of them, or there is no other thread.
  void addOwnership(const std::optional<Term>& term);
  /// That the call does not certainly go outside [0, count). `known` is the count, if it is a polynomial.
  void addLimit(const Expression& count, const std::optional<Polynomial>& known);
  /// That no access whose position is known goes outside the first element.
  void addFirstElementOnly();

 private:
  /// For each piece of evidence that is enough, the guards that it needs besides the term's own.
  [[nodiscard]] std::vector<Guards> proofsOf(const Extent& extent, const Term& term,
                                             llvm::function_ref<bool(const Evidence&)> isEnough) const;
  [[nodiscard]] std::vector<Guards> proofsOfPresence(const Term& term) const;
  [[nodiscard]] static Expression either(Formula& formula, const Term& term, const std::vector<Guards>& proofs);
  bool allowString(SymbolId symbol);

  const Extent& extent_;
  Environment& environment_;
  std::vector<Expression> conditions_;
  std::map<SymbolId, bool> strings_;  ///< False while one is being checked, or if it cannot be measured.
};

}  // namespace memoize
