// Decides what it means for the key that a function compares two addresses.
#pragma once

#include "analysis/places/Places.h"

namespace memoize {

/// What a node of the summary turned out to be.
struct Provenance {
  enum Kind : std::uint8_t {
    Private,     ///< Nothing that the caller has can be at the same address, or the user says that it does not matter.
    Fixed,       ///< A global, a function or a literal.
    Referenced,  ///< `*this`, or what a reference is bound to.
    Pointed,     ///< What a raw pointer points to.
    Owned,       ///< Storage that a container owns.
  };
  Kind kind = Private;
  std::string name = {};
  Expression address = {};  ///< Empty if the intercept cannot compute it.
};

/// The parts that make the outcome of every comparison the same for equal keys. `nodes` is by node.
llvm::Expected<std::vector<Part>> partsForComparisons(const Subject& subject,
                                                      const std::vector<std::vector<Provenance>>& nodes);

}  // namespace memoize
