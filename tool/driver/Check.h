// Marks -> plans -> edits, for one parsed unit.
#pragma once

#include "analysis/program/OtherUnits.h"
#include "driver/parse/Parse.h"

namespace memoize {

Outcome check(const ParsedUnit& parsed, OtherUnits& others, const Selection& selection, bool color);

}  // namespace memoize
