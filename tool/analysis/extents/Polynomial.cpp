#include "analysis/extents/Polynomial.h"

#include <algorithm>

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

Polynomial::Polynomial(std::int64_t constant) { add({}, constant); }

Polynomial Polynomial::of(Symbol symbol) {
  Polynomial result;
  result.add({symbol}, 1);
  return result;
}

void Polynomial::add(const std::vector<Symbol>& product, std::uint64_t coefficient) {
  std::int64_t& sum = terms_[product];
  sum = static_cast<std::int64_t>(sum + coefficient);
  if (sum == 0) terms_.erase(product);
}

Polynomial operator+(Polynomial left, const Polynomial& right) {
  for (const auto& [product, coefficient] : right.terms_) left.add(product, coefficient);
  return left;
}

Polynomial operator*(const Polynomial& left, const Polynomial& right) {
  Polynomial result;
  for (const auto& [a, x] : left.terms_) {
    for (const auto& [b, y] : right.terms_) {
      std::vector<Polynomial::Symbol> product;
      std::ranges::merge(a, b, std::back_inserter(product));
      result.add(product, static_cast<std::uint64_t>(x) * y);
    }
  }
  return result;
}

std::optional<std::pair<Polynomial, Polynomial>> Polynomial::split(Symbol symbol) const {
  std::pair<Polynomial, Polynomial> parts;
  for (const auto& [product, coefficient] : terms_) {
    std::vector<Symbol> rest = product;
    const std::size_t power = std::erase(rest, symbol);
    if (power > 1) return std::nullopt;
    (power == 1 ? parts.first : parts.second).add(rest, coefficient);
  }
  return parts;
}

std::optional<Polynomial> Polynomial::dividedBy(std::int64_t divisor) const {
  Polynomial quotient;
  for (const auto& [product, coefficient] : terms_) {
    if (divisor <= 0 || coefficient % divisor != 0) return std::nullopt;
    quotient.add(product, coefficient / divisor);
  }
  return quotient;
}

std::vector<Polynomial::Symbol> Polynomial::symbols() const {
  std::vector<Symbol> all;
  for (const auto& term : terms_) llvm::append_range(all, term.first);
  return all;
}

std::optional<std::int64_t> Polynomial::constant() const {
  if (!symbols().empty()) return std::nullopt;
  return terms_.empty() ? 0 : terms_.begin()->second;
}

bool Polynomial::isNonNegative() const {
  return llvm::all_of(terms_, [](const auto& term) { return term.second > 0; });
}

std::string Polynomial::spell(llvm::function_ref<std::string(Symbol)> nameOf) const {
  std::string text;
  for (const auto& [product, coefficient] : llvm::reverse(terms_)) {
    std::vector<std::string> factors;
    if (std::abs(coefficient) != 1 || product.empty()) factors.push_back(std::to_string(std::abs(coefficient)));
    for (const Symbol symbol : product) factors.push_back(nameOf(symbol));
    if (coefficient < 0) text += text.empty() ? "-" : " - ";
    if (coefficient > 0 && !text.empty()) text += " + ";
    text += llvm::join(factors, " * ");
  }
  return text.empty() ? "0" : text;
}

}  // namespace memoize
