#pragma once

#include <optional>

#include "analysis/places/Accesses.h"
#include "analysis/places/Cursor.h"
#include "analysis/places/Places.h"

namespace memoize {

/// An object that a function reaches without following a pointer in memory.
struct Root {
  Cursor cursor;
  std::optional<NodeId> node;    ///< Empty if the summary does not mention it.
  Accesses accesses;             ///< Relative to the start of the object.
  std::string declaration = {};  ///< That the intercept needs in order to name it.
  bool awaitsStartup = false;    ///< Calls must bypass the table until static initialisation is over.
};

/// The parameters, then `*this` or the captures, then the globals.
std::vector<Root> rootsOf(const Subject& subject, const std::vector<Accesses>& accesses);

}  // namespace memoize
