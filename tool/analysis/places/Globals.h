// Decides whether a global that a function uses goes in its key, or stays out as a constant.
#pragma once

#include "analysis/places/Roots.h"

namespace memoize {

/// `node` is a global of the subject's summary, and `accesses` are its own.
Root rootOfGlobal(const Subject& subject, NodeId node, const Accesses& accesses);

}  // namespace memoize
