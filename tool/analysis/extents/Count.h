// Turns the bounds of a place into the number of elements that the intercept takes.
#pragma once

#include "analysis/extents/Checks.h"

namespace memoize {

struct Count {
  std::vector<Term> terms;  ///< The count is the largest end among those whose guards hold.
  Expression value;         ///< Negative in a call for which the analysis does not hold.
  Expression saved;         ///< See Part::savedCount.
  bool isString = false;    ///< The elements are those of a C string, with its terminator.
  /// For an output, the elements before its first are left out, since they may be another thread's.
  Expression first = {};
  bool isInVersion1 = true;  ///< Whether version 1 of saved results has an inferred count too.
};

/// A count that covers every access. The elements need not all exist: see Checks::addPresence.
std::optional<Count> inferCount(const Extent& extent, Checks& checks, bool mayStartLater);

/// The count that a loop would reach if nothing stopped it early, to offer to the user. Empty if there is none.
Expression suggestCount(const Extent& extent, const Checks& checks);

/// An access that is plainly outside [0, count), or null. `count` is empty if it is no polynomial.
const Bound* accessOutside(const Extent& extent, const Checks& checks, const std::optional<Polynomial>& count);

}  // namespace memoize
