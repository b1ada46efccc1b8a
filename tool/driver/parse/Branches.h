// Has Clang parse the branches of the user's #if chains that the user's compiler takes.
//
// That compiler preprocesses the unit with a marker in every group, which shows its way through them. Where Clang went
// another way, the conditions are replaced by 0 and 1 and the unit is parsed again. System headers keep Clang's view.
#pragma once

#include <memory>

#include "driver/parse/Parse.h"

namespace memoize {

/// False if all compilers take the same branches in the user's files.
bool dependsOnCompiler(const ParsedUnit& parsed);

/// `first` itself if the compiler agrees with it, or cannot preprocess the unit and so will not compile it either.
/// The result has an error if Clang cannot be brought to agree.
std::shared_ptr<ParsedUnit> followCompiler(std::shared_ptr<ParsedUnit> first, const Source& source, bool color,
                                           const std::string& overlayLibrary);

}  // namespace memoize
