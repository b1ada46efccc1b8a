// A plan's guards and states -> the requests that put them into the files of each unit.

#pragma once

#include "analysis/program/Linker.h"
#include "plan/Plan.h"
#include "rewrite/Requests.h"

namespace memoize {

/// Also sets the plan's needs. `linker` knows every unit that the plan refers to.
std::vector<Request> requestsOf(Plan& plan, const Mark& mark, Linker& linker);

/// Adds the file names of the header that `location` is in, and of those through which that is included.
void addHeadersAround(clang::SourceLocation location, const clang::SourceManager& sources,
                      std::set<std::string>& names);

/// Whether the user has something called `memoize`.
bool usesOurNamespace(const AstUnit& unit);

}  // namespace memoize
