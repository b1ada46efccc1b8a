#include "analysis/symbolic/Condition.h"

#include "llvm/ADT/STLExtras.h"
#include "support/Assert.h"

namespace memoize {

using Compute = Body::Compute;

namespace {

Compute::Operator opposite(Compute::Operator op) {
  switch (op) {
    case Compute::Less: return Compute::GreaterOrEqual;
    case Compute::LessOrEqual: return Compute::Greater;
    case Compute::Greater: return Compute::LessOrEqual;
    case Compute::GreaterOrEqual: return Compute::Less;
    case Compute::Equal: return Compute::NotEqual;
    default: return Compute::Equal;
  }
}

}  // namespace

Condition Condition::compare(Compute::Operator op, Polynomial left, Polynomial right) {
  MEMOIZE_ASSERT(op >= Compute::Less && op <= Compute::NotEqual && "not a comparison");
  Condition result{Compare, op, std::move(left), std::move(right)};
  const std::optional<std::int64_t> difference = (result.left - result.right).constant();
  if (!difference) return result;
  const std::optional<Polynomial> margin = result.margin();
  return constant(margin ? margin->constantTerm() > 0 : (*difference == 0) == (op == Compute::Equal));
}

Condition Condition::logical(Kind andOr, Condition left, Condition right) {
  const Kind decisive = andOr == And ? False : True;
  if (left.kind == decisive || right.kind == decisive) return {decisive};
  if (left.isConstant() || right.isConstant()) return left.isConstant() ? right : left;
  return {.kind = andOr, .operands = {std::move(left), std::move(right)}};
}

Condition Condition::negated() const {
  return isConstant() ? constant(kind == False) : Condition{.kind = Not, .operands = {*this}};
}

Condition Condition::map(llvm::function_ref<Condition(const Condition&)> replace) const {
  if (operands.empty()) return replace(*this);
  if (kind == Not) return operands[0].map(replace).negated();
  return logical(kind, operands[0].map(replace), operands[1].map(replace));
}

Condition Condition::with(SymbolId symbol, const Polynomial& value) const {
  return map([&](Condition leaf) {
    leaf.left = leaf.left.with(symbol, value);
    return leaf.kind == Compare ? compare(leaf.op, leaf.left, leaf.right.with(symbol, value)) : leaf;
  });
}

bool Condition::allLeaves(llvm::function_ref<bool(const Condition&)> test) const {
  return operands.empty() ? test(*this) : llvm::all_of(operands, [&](auto& one) { return one.allLeaves(test); });
}

bool Condition::mentions(SymbolId symbol) const {
  return !allLeaves([&](const Condition& leaf) { return !leaf.left.mentions(symbol) && !leaf.right.mentions(symbol); });
}

bool Condition::hasOpaque() const {
  return !allLeaves([](const Condition& leaf) { return leaf.kind != Opaque && leaf.kind != NonZero; });
}

bool Condition::isOppositeOf(const Condition& other) const {
  return (kind == Not && operands[0] == other) || (other.kind == Not && other.operands[0] == *this);
}

Condition Condition::normalised() const {
  if (kind != Not) return *this;
  Condition inner = operands[0].normalised();
  if (inner.kind == Not) return inner.operands[0];
  if (inner.kind != Compare) return inner.negated();
  inner.op = opposite(inner.op);
  return inner;
}

std::optional<Polynomial> Condition::margin() const {
  if (kind != Compare) return std::nullopt;
  switch (op) {
    case Compute::Less: return right - left;
    case Compute::LessOrEqual: return right - left + 1;
    case Compute::Greater: return left - right;
    case Compute::GreaterOrEqual: return left - right + 1;
    default: return std::nullopt;
  }
}

}  // namespace memoize
