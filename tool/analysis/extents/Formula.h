// Polynomials and conditions -> expressions that an intercept can evaluate.
#pragma once

#include "analysis/extents/Footprint.h"

namespace memoize {

/// Writes the pieces of one expression, and keeps track of the symbols in them.
class Formula {
 public:
  Formula(const Footprint& footprint, Environment& environment) : footprint_(footprint), environment_(environment) {}

  [[nodiscard]] bool canExpress(const Condition& condition) const;

  Expression of(const Polynomial& value);
  Expression of(const Condition& condition);
  Expression of(const Guards& guards);
  /// The input itself, in its own type.
  Expression inputOf(SymbolId symbol);
  /// Notes that the expression is only right if these symbols are in range.
  void assume(const SymbolSet& symbols);
  /// The same, for all that have been written.
  void assumeAll() { assumed_.insert(shown_.begin(), shown_.end()); }

  /// All that were written or assumed, in the order in which the function uses them.
  [[nodiscard]] std::vector<SymbolId> symbols() const;
  /// What must hold, in this order, before the expression is evaluated.
  std::vector<Expression> checks();

 private:
  void show(SymbolId symbol);

  const Footprint& footprint_;
  Environment& environment_;
  SymbolSet shown_, assumed_;
};

}  // namespace memoize
