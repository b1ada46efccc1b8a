#pragma once

#include <string>

#include "marks/Scanner.h"

namespace memoize {

/// The problem as Clang would print an error with its notes. It must have a site. Its clause is offered at `slot`, a
/// place in the unit of that site.
std::string format(const Problem& problem, const ClauseSlot& slot, bool color);

}  // namespace memoize
