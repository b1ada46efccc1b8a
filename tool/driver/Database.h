// Reads compile_commands.json.
#pragma once

#include <vector>

#include "driver/Engine.h"
#include "driver/Translator.h"
#include "llvm/Support/Error.h"

namespace memoize {

/// One Source for each C or C++ entry, in the file's order. `location` is the database or its directory.
/// `extraFlags` are added to every command.
llvm::Expected<std::vector<Source>> readDatabase(llvm::StringRef location, llvm::ArrayRef<std::string> extraFlags,
                                                 Translator& translator);

}  // namespace memoize
