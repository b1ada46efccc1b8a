// Integer polynomials over numbered symbols, for reasoning about subscripts.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "llvm/ADT/STLFunctionalExtras.h"

namespace memoize {

/// Coefficients wrap on overflow; callers drop what is not isSmall().
class Polynomial {
 public:
  using Symbol = unsigned;
  using Terms = std::map<std::vector<Symbol>, std::int64_t>;  ///< Sorted products, and coefficients other than 0.

  Polynomial(std::int64_t constant = 0);  // NOLINT(google-explicit-constructor): so that `n - 1` reads as it should.
  static Polynomial of(Symbol symbol);

  friend Polynomial operator+(Polynomial left, const Polynomial& right);
  friend Polynomial operator*(const Polynomial& left, const Polynomial& right);
  friend Polynomial operator-(const Polynomial& left, const Polynomial& right) { return left + right * -1; }
  bool operator==(const Polynomial&) const = default;

  /// As `first * symbol + second`, if it is linear in `symbol`.
  [[nodiscard]] std::optional<std::pair<Polynomial, Polynomial>> split(Symbol symbol) const;
  /// Empty unless `divisor` is one positive term that divides each of this one's.
  [[nodiscard]] std::optional<Polynomial> dividedBy(const Polynomial& divisor) const;
  [[nodiscard]] Polynomial substitute(llvm::function_ref<Polynomial(Symbol)> valueOf) const;
  [[nodiscard]] Polynomial with(Symbol symbol, const Polynomial& value) const;

  [[nodiscard]] const Terms& terms() const { return terms_; }
  [[nodiscard]] std::vector<Symbol> symbols() const;
  [[nodiscard]] bool mentions(Symbol symbol) const;
  [[nodiscard]] std::optional<std::int64_t> constant() const;
  [[nodiscard]] std::int64_t constantTerm() const;
  /// The symbol, if it is nothing else.
  [[nodiscard]] std::optional<Symbol> symbol() const;
  /// True if no coefficient is negative, so that it is not negative when no symbol is.
  [[nodiscard]] bool isNonNegative() const;
  /// Whether it has so few and such small terms that the product of two cannot overflow.
  [[nodiscard]] bool isSmall() const;
  /// No value is larger while each symbol is in the range of an int and not negative.
  [[nodiscard]] double upperLimit() const;

 private:
  void add(const std::vector<Symbol>& product, std::uint64_t coefficient);

  Terms terms_;
};

/// Whether `large` is at least `small` when no symbol is negative.
inline bool isAtLeast(const Polynomial& large, const Polynomial& small) { return (large - small).isNonNegative(); }

}  // namespace memoize
