#include "analysis/extents/Formula.h"

#include "llvm/ADT/STLExtras.h"
#include "support/Assert.h"

namespace memoize {
namespace {

Expression::Kind kindOf(Body::Compute::Operator comparison) {
  switch (comparison) {
    case Body::Compute::Less: return Expression::Less;
    case Body::Compute::LessOrEqual: return Expression::LessOrEqual;
    case Body::Compute::Greater: return Expression::Greater;
    case Body::Compute::GreaterOrEqual: return Expression::GreaterOrEqual;
    case Body::Compute::Equal: return Expression::Equal;
    default: return Expression::NotEqual;
  }
}

}  // namespace

bool Formula::canExpress(const Condition& condition) const {
  return condition.allLeaves([&](const Condition& leaf) {
    if (leaf.kind == Condition::NonNull) return environment_.pointerTo(footprint_.objects[leaf.id]).has_value();
    return !leaf.hasOpaque() && footprint_.symbols.isInput(leaf.left) && footprint_.symbols.isInput(leaf.right);
  });
}

void Formula::show(SymbolId symbol) {
  const Meaning& meaning = footprint_.symbols[symbol];
  MEMOIZE_ASSERT(meaning.kind < Meaning::Counter && "only inputs can be written");
  shown_.insert(symbol);
  // An int is compared exactly whatever its sign.
  if (meaning.kind != Meaning::Int || footprint_.assumed.contains(symbol)) assumed_.insert(symbol);
  for (const SymbolId inner : meaning.numerator.symbols()) assume({inner});
}

void Formula::assume(const SymbolSet& symbols) {
  for (const SymbolId symbol : symbols) {
    if (footprint_.symbols[symbol].kind >= Meaning::Counter) continue;
    show(symbol);
    assumed_.insert(symbol);
  }
}

Expression Formula::inputOf(SymbolId symbol) {
  show(symbol);
  const Meaning& meaning = footprint_.symbols[symbol];
  if (meaning.kind == Meaning::StringLength) return meaning.input.expression.apply(Expression::StringLength);
  if (meaning.kind != Meaning::Quotient) return meaning.input.expression;
  return of(meaning.numerator)
      .apply(Expression::Parentheses)
      .apply(Expression::Divide, Expression::integer(meaning.divisor))
      .apply(Expression::Parentheses);
}

Expression Formula::of(const Polynomial& value) {
  const auto rankOf = [&](SymbolId symbol) { return footprint_.symbols.rankOf(symbol); };
  std::vector<std::pair<std::vector<SymbolId>, std::int64_t>> terms(value.terms().begin(), value.terms().end());
  for (auto& term : terms) std::ranges::sort(term.first, {}, rankOf);
  std::ranges::sort(terms, [&](const auto& a, const auto& b) {
    return std::ranges::lexicographical_compare(b.first, a.first, {}, rankOf, rankOf);
  });
  Expression sum;
  for (const auto& [factors, coefficient] : terms) {
    if (factors.empty() && sum.empty()) return Expression::integer(coefficient);
    Expression product =
        std::abs(coefficient) != 1 || factors.empty() ? Expression::integer(std::abs(coefficient)) : Expression();
    for (const SymbolId symbol : factors) {
      Expression factor = inputOf(symbol).apply(Expression::Signed);
      product = product.empty() ? factor : product.apply(Expression::Multiply, factor);
      if (factors.size() > 2) assume({symbol});
    }
    if (sum.empty()) {
      sum = coefficient < 0 ? product.apply(Expression::Negate) : product;
    } else {
      sum = sum.apply(coefficient < 0 ? Expression::Subtract : Expression::Add, product);
    }
  }
  return sum.empty() ? Expression::integer(0) : sum;
}

Expression Formula::of(const Condition& condition) {
  switch (condition.kind) {
    case Condition::Compare: return of(condition.left).apply(kindOf(condition.op), of(condition.right));
    case Condition::CompareReals:
      return inputOf(*condition.left.symbol()).apply(kindOf(condition.op), inputOf(*condition.right.symbol()));
    case Condition::NonNull: {
      Input pointer = *environment_.pointerTo(footprint_.objects[condition.id]);
      pointer.guards.push_back(std::move(pointer.expression));
      return Expression::all(std::move(pointer.guards));
    }
    case Condition::Not: return of(condition.operands[0]).apply(Expression::Not);
    case Condition::And:
      return Expression::all({of(condition.operands[0]), of(condition.operands[1])}).apply(Expression::Parentheses);
    case Condition::Or: return {Expression::Any, {of(condition.operands[0]), of(condition.operands[1])}};
    default:
      MEMOIZE_ASSERT(condition.isConstant() && "see canExpress");
      return Expression::integer(condition.kind == Condition::True ? 1 : 0);
  }
}

Expression Formula::of(const Guards& guards) {
  std::vector<Expression> all;
  for (const Guard& guard : guards) {
    if (Expression one = of(guard.condition); !llvm::is_contained(all, one)) all.push_back(std::move(one));
  }
  return all.empty() ? Expression::integer(1) : Expression::all(std::move(all));
}

std::vector<SymbolId> Formula::symbols() const {
  std::vector<SymbolId> all(shown_.begin(), shown_.end());
  std::ranges::sort(all, {}, [&](SymbolId symbol) { return footprint_.symbols.rankOf(symbol); });
  return all;
}

std::vector<Expression> Formula::checks() {
  std::vector<Expression> conditions;
  for (const SymbolId symbol : symbols()) {
    const Meaning& meaning = footprint_.symbols[symbol];
    for (const Expression& guard : meaning.input.guards) {
      if (!llvm::is_contained(conditions, guard)) conditions.push_back(guard);
    }
    if (meaning.kind != Meaning::Real && assumed_.contains(symbol))
      conditions.push_back(inputOf(symbol).apply(Expression::FitsInt));
  }
  return conditions;
}

}  // namespace memoize
