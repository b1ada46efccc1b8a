// Writes the statistics that MEMOIZE_STATS asks for.

#pragma once

#include "process/settings.h"

namespace memoize::runtime {

// Safe while other threads are calling. A file that cannot be written costs one warning.
void writeReport(const Settings& settings);

}  // namespace memoize::runtime
