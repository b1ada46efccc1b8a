// Makes bodies show every way in which an address can leave the analysis's sight.
//
// To plan a function, an effect is enough to refuse it, so a body says little about what else happens there. To prove
// that nothing writes a global, all its users count, effects or not. These bodies store each address that they cannot
// follow in Object::Thrown, which stands for all that is out of sight.
#pragma once

#include "analysis/models/Builder.h"

namespace memoize {

/// Writes the body of a function whose code is not known. `entry` is null or Impure.
void modelUnseenBody(Builder& builder, const clang::FunctionDecl& function, const LibraryEntry* entry);

/// Whether the body has a construct, such as `va_arg` or `asm`, through which the lowering does not follow addresses.
bool losesAddresses(const Body& body);

/// Adds the escapes that the lowering of `function` leaves out. That is null for an initialiser.
void addEscapes(Body& body, const clang::FunctionDecl* function, WholeProgram& program);

}  // namespace memoize
