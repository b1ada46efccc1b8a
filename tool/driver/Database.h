// Reads compile_commands.json.
#pragma once

#include <vector>

#include "driver/Source.h"
#include "driver/Translator.h"
#include "llvm/Support/Error.h"

namespace memoize {

/// `location` is the database or the directory that holds it.
std::string databasePath(llvm::StringRef location);

/// The real path of the directory that holds the database.
std::string databaseDirectory(llvm::StringRef location);

/// Where the engine keeps its records for the database.
std::string cacheDirectoryFor(llvm::StringRef location);

/// One Source for each C or C++ entry, in the file's order.
/// `extraFlags` are added to every command.
llvm::Expected<std::vector<Source>> readDatabase(llvm::StringRef location, llvm::ArrayRef<std::string> extraFlags,
                                                 Translator& translator);

}  // namespace memoize
