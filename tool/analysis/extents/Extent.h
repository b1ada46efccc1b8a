// Turns the subscripts that a function uses into the number of elements that the intercept must take.
//
// The count must cover every element that the function can touch, or a hit could be wrong. It should cover no more,
// because the caller's array may end there. All reasoning assumes that no symbol is negative or above INT_MAX; the
// generated expression checks that, and otherwise gives -1, which bypasses the table.
#pragma once

#include <set>

#include "analysis/extents/Symbolic.h"

namespace memoize {

/// The elements [start, start + length).
struct Span {
  Polynomial start, length;

  bool operator==(const Span&) const = default;
  [[nodiscard]] Polynomial end() const { return start + length; }
};

/// The counters of the loops around a statement, outermost first, each with its range.
struct Counter {
  Polynomial::Symbol symbol;
  Polynomial low, high;
};

/// The least or greatest that `value` can be within the loops.
std::optional<Polynomial> extreme(Polynomial value, llvm::ArrayRef<Counter> loops, bool greatest);

bool isNeverNegative(const Polynomial& value, llvm::ArrayRef<Counter> loops);

class Extent {
 public:
  explicit Extent(Symbolic& symbolic) : symbolic_(symbolic) {}

  /// `span` is touched if all `guards` hold. Unless `isCertain`, other conditions may keep it from being touched.
  void add(const std::optional<Span>& span, llvm::ArrayRef<Counter> loops, const std::vector<std::string>& guards,
           bool isCertain);

  /// Empty if the count cannot be shown.
  [[nodiscard]] std::optional<std::string> spell(const Naming& naming) const;
  /// The count where one polynomial bounds all that is touched.
  [[nodiscard]] std::optional<Polynomial> bound() const;

 private:
  struct Term {
    Polynomial end;
    std::vector<std::string> guards;
    bool isCertain;
  };

  [[nodiscard]] std::optional<std::vector<Term>> largestTerms() const;
  [[nodiscard]] bool isImplied(const std::string& guard, const Term& term) const;

  Symbolic& symbolic_;
  std::vector<Term> terms_;
  std::vector<std::pair<Polynomial, std::vector<std::string>>> starts_;  ///< That may be negative, with their guards.
  std::set<Polynomial::Symbol> assumed_;  ///< The symbols that took part, even if the result no longer shows them.
  bool isKnown_ = true;
};

}  // namespace memoize
