// The counts that the user states: in a clause, or as the bound in a parameter such as `double r[3][3]`.
#pragma once

#include "analysis/extents/Extent.h"
#include "analysis/places/Place.h"

namespace memoize {

struct StatedCount {
  Expression value;
  std::optional<Polynomial> known;  ///< If it is made of sums and products of parameters.
  bool isString = false;
  Expression saved = {};  ///< Of a declared count: how version 1 of saved results spells it.
};

/// `place` has a clause with an extent.
StatedCount countInClause(const Place& place, const clang::FunctionDecl& function, const Footprint& footprint);

/// Empty unless the place is what a parameter with such a bound points to. The value is -1 in a call whose other
/// arguments take a loop past the bound.
std::optional<StatedCount> declaredCount(const Place& place, const clang::FunctionDecl& function, const Extent& extent);

/// What must not be null or zero for a clause's count to be evaluated. The function may turn such calls away itself.
std::vector<Expression> conditionsToEvaluate(llvm::ArrayRef<Word> count, const clang::FunctionDecl& function);

}  // namespace memoize
