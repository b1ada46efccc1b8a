// Guards and states -> English.

#pragma once

#include "plan/Additions.h"

namespace memoize {

/// `model.c:12: it sets 'errno', which a hit would not`
std::string describe(const EffectGuard& guard);

/// The same, with the advice that it may have.
std::string describeForReport(const EffectGuard& guard);

/// For a guard that has a `cache`: what that is, and the clause that helps.
Problem describeCache(const EffectGuard& guard, const std::string& marked);

std::string describe(const SuppliedState& state);

}  // namespace memoize
