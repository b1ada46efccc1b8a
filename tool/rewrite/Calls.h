// The statements of an intercept, in each language. Each line is returned without indentation or a newline.
#pragma once

#include <string>
#include <vector>

#include "plan/Plan.h"
#include "rewrite/Original.h"
#include "rewrite/Spelling.h"

namespace memoize {

using Lines = std::vector<std::string>;

Lines cIntercept(const Plan& plan);

/// `space` is the name of the runtime's namespace.
Lines cppIntercept(const Plan& plan, const std::string& space);

/// An argument of memoize::records. `scope` is the runtime's namespace with its `::`, and `object` a free name.
std::string cppRecord(const Record& record, const std::string& scope, const std::string& object);

/// Whether a function that is off must find that out before it builds its key.
bool hasCostlyKey(const Plan& plan);

/// What goes round the whole intercept, a closure included, so that every use of a parameter sees it rounded.
struct Roundings {
  Lines opening, closing;
};
Roundings roundings(const Plan& plan);

/// The condition under which a call is not tabulated. Empty if there is none.
std::string bypassCondition(const Plan& plan);

/// All that the clauses make of the table. Empty if the defaults will do.
std::string tableDesign(const Plan& plan);

/// The declaration of the function's table, under `name`. `ownSignature` gives that of an instantiation.
Lines tableDeclaration(const Plan& plan, const std::string& name,
                       const std::string& ownSignature = "__PRETTY_FUNCTION__");

/// `value` if no guard of the part is null, and else `otherwise`.
std::string guarded(const Part& part, const std::string& value, const std::string& otherwise, Dialect dialect);

}  // namespace memoize
