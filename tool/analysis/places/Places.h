// Summary -> places: follows the types from each parameter and global to the objects that the summary's offsets mean,
// and refuses what no key can describe or no hit can replay.
#pragma once

#include "analysis/ast/Shapes.h"
#include "analysis/constants/Constants.h"
#include "analysis/places/Place.h"

namespace memoize {

/// One function, or one instantiation of it, and what is needed to plan for it.
struct Subject {
  const clang::FunctionDecl& function;
  const Mark& mark;
  const Summary& summary;
  WholeProgram& program;
  Constants& constants;
  const Naming& naming;
  const Shapes& shapes;
};

/// Adds to `externs` the declarations that the places need.
llvm::Expected<std::vector<Place>> placesOf(const Subject& subject, std::vector<std::string>& externs);

}  // namespace memoize
