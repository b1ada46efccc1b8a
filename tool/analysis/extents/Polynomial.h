// Integer polynomials over numbered symbols, for reasoning about subscripts.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "llvm/ADT/STLFunctionalExtras.h"

namespace memoize {

/// Coefficients wrap on overflow; callers keep their constants small.
class Polynomial {
 public:
  using Symbol = unsigned;

  Polynomial(std::int64_t constant = 0);  // NOLINT(google-explicit-constructor): so that `n - 1` reads as it should.
  static Polynomial of(Symbol symbol);

  friend Polynomial operator+(Polynomial left, const Polynomial& right);
  friend Polynomial operator*(const Polynomial& left, const Polynomial& right);
  friend Polynomial operator-(const Polynomial& left, const Polynomial& right) { return left + right * -1; }
  bool operator==(const Polynomial&) const = default;

  /// As `first * symbol + second`, if it is linear in `symbol`.
  [[nodiscard]] std::optional<std::pair<Polynomial, Polynomial>> split(Symbol symbol) const;
  /// Empty unless `divisor` divides every coefficient.
  [[nodiscard]] std::optional<Polynomial> dividedBy(std::int64_t divisor) const;
  [[nodiscard]] std::vector<Symbol> symbols() const;
  [[nodiscard]] std::optional<std::int64_t> constant() const;
  /// True if no coefficient is negative, so that it is not negative when no symbol is.
  [[nodiscard]] bool isNonNegative() const;
  [[nodiscard]] std::string spell(llvm::function_ref<std::string(Symbol)> nameOf) const;

 private:
  void add(const std::vector<Symbol>& product, std::uint64_t coefficient);

  std::map<std::vector<Symbol>, std::int64_t> terms_;  ///< Sorted products, and coefficients other than 0.
};

}  // namespace memoize
