#include "analysis/symbolic/Polynomial.h"

#include <algorithm>
#include <climits>
#include <cmath>

#include "llvm/ADT/STLExtras.h"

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

std::optional<Polynomial> Polynomial::dividedBy(const Polynomial& divisor) const {
  if (divisor.terms_.size() != 1 || !divisor.isNonNegative()) return std::nullopt;
  const auto& [factors, factor] = *divisor.terms_.begin();
  Polynomial quotient;
  for (const auto& [product, coefficient] : terms_) {
    if (coefficient % factor != 0 || !std::ranges::includes(product, factors)) return std::nullopt;
    std::vector<Symbol> rest;
    std::ranges::set_difference(product, factors, std::back_inserter(rest));
    quotient.add(rest, coefficient / factor);
  }
  return quotient;
}

Polynomial Polynomial::substitute(llvm::function_ref<Polynomial(Symbol)> valueOf) const {
  Polynomial sum;
  for (const auto& [product, coefficient] : terms_) {
    Polynomial term = coefficient;
    for (const Symbol factor : product) term = term * valueOf(factor);
    sum = std::move(sum) + term;
  }
  return sum;
}

Polynomial Polynomial::with(Symbol symbol, const Polynomial& value) const {
  return mentions(symbol) ? substitute([&](Symbol one) { return one == symbol ? value : of(one); }) : *this;
}

bool Polynomial::mentions(Symbol symbol) const {
  return llvm::any_of(terms_, [&](const auto& term) { return llvm::is_contained(term.first, symbol); });
}

std::vector<Polynomial::Symbol> Polynomial::symbols() const {
  std::vector<Symbol> all;
  for (const auto& term : terms_) llvm::append_range(all, term.first);
  return all;
}

std::optional<std::int64_t> Polynomial::constant() const {
  return terms_.empty() || terms_.rbegin()->first.empty() ? std::optional(constantTerm()) : std::nullopt;
}

std::int64_t Polynomial::constantTerm() const {
  return !terms_.empty() && terms_.begin()->first.empty() ? terms_.begin()->second : 0;
}

std::optional<Polynomial::Symbol> Polynomial::symbol() const {
  const bool isOne = terms_.size() == 1 && terms_.begin()->first.size() == 1 && terms_.begin()->second == 1;
  return isOne ? std::optional(terms_.begin()->first.front()) : std::nullopt;
}

bool Polynomial::isNonNegative() const {
  return llvm::all_of(terms_, [](const auto& term) { return term.second > 0; });
}

bool Polynomial::isSmall() const {
  constexpr std::size_t kMostTerms = 24;
  constexpr std::size_t kHighestDegree = 5;
  constexpr std::int64_t kLargest = std::int64_t{1} << 28;
  return terms_.size() <= kMostTerms && llvm::all_of(terms_, [](const Terms::value_type& term) {
           return term.first.size() <= kHighestDegree && std::abs(term.second) < kLargest;
         });
}

double Polynomial::upperLimit() const {
  double sum = 0;
  for (const auto& [product, coefficient] : terms_) {
    if (coefficient > 0 || product.empty()) sum += static_cast<double>(coefficient) * std::pow(INT_MAX, product.size());
  }
  return sum;
}

}  // namespace memoize
