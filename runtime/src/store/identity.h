#pragma once

#include <memoize/lasting.h>

#include "store/format.h"

namespace memoize::runtime {

// Saved and shared results are found by this, so what goes into it is frozen. False if there is no memory.
bool identify(const memoize_table& table, Identity& identity);

}  // namespace memoize::runtime
