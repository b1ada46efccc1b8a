// What the marks of a whole project ask of its units, so that each can be compiled alone and in any order.
//
// The answer is saved beside the database, with the size and time of every file that it rests on. While one command
// works it out, the others wait.

#pragma once

#include "driver/Engine.h"
#include "driver/Installation.h"

namespace memoize {

/// The requests that go from one unit of the database to another. An error in the database or in a unit is left to
/// the command that compiles it.
std::vector<Request> requestsInProject(const std::string& database, llvm::ArrayRef<std::string> extraFlags,
                                       Engine::Settings settings, const Installation& installation);

}  // namespace memoize
