// Summary -> places: follows the types from each parameter and global to the objects that the summary's offsets mean,
// and refuses what no key can describe or no hit can replay.
#pragma once

#include "analysis/ast/Shapes.h"
#include "analysis/constants/Constants.h"
#include "analysis/places/Place.h"
#include "plan/Obstacle.h"

namespace memoize {

/// One function, or one instantiation of it, and what is needed to plan for it.
struct Subject {
  const clang::FunctionDecl& function;
  const Mark& mark;
  const Summary& summary;
  Summaries& summaries;
  BodySource& bodies;  ///< That `summaries` are of.
  WholeProgram& program;
  Constants& constants;
  const Naming& naming;
  const Shapes& shapes;
  bool isGuarded;  ///< The bodies are a GuardedProgram, and any file may supply a state.
};

struct FoundPlaces {
  std::vector<Place> places;
  std::vector<std::string> externs;  ///< The declarations that the places need.
  std::vector<Obstacle> obstacles;   ///< At most one for each object, which then has no place.
  bool awaitsStartup = false;        ///< See Root.
  std::vector<SuppliedState> states;
  std::vector<FunctionId> publishers;  ///< See Supply.
  std::vector<CounterPart> counters;
  std::vector<Link> links;                ///< On the way to the counters.
  std::vector<Expression> preconditions;  ///< Of the counters.
};

/// Stops looking once it has found `mostObstacles`.
FoundPlaces placesOf(const Subject& subject, std::size_t mostObstacles);

}  // namespace memoize
