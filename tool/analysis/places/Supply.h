// Has the file that owns a global supply it to the key: as a version if every write is in sight, or else its contents.

#pragma once

#include "analysis/places/Roots.h"

namespace memoize {

/// Up to this size, the contents of a variable make as quick a key as a version, and cost its writers nothing.
inline constexpr std::int64_t kLargestWithoutVersion = 256;

struct Supply {
  SuppliedState state;
  std::vector<Part> parts;  ///< That stand for the variable in the key.
  std::optional<CounterPart> counter = std::nullopt;
  FunctionId publisher = kNoFunction;  ///< Of a static local, if the linker may take another copy of it.
  bool awaitsStartup = false;
};

/// `root` is a global. These are empty if its owner cannot do that.
std::optional<Supply> supplyForKey(const Subject& subject, const Root& root, const std::vector<Accesses>& all);
std::optional<Supply> supplyVersion(const Subject& subject, const Root& root, const std::vector<Accesses>& all);
std::optional<Supply> supplyCounter(const Subject& subject, const Root& root);

/// Whether all that happens to an object of this type is that statements add to it.
bool isOnlyAddedTo(clang::QualType type, const Accesses& accesses, const clang::ASTContext& unit);

}  // namespace memoize
