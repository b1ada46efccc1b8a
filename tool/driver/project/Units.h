// Parses the units of a project on demand, notes what they read, and keeps the latest in memory. For one thread.
#pragma once

#include <deque>

#include "driver/parse/Parse.h"
#include "driver/project/Project.h"

namespace memoize {

class Units {
 public:
  explicit Units(Project& project) : project_(project) {}

  /// Unless `isNeeded`, a unit that does not mention a mark is left with Clang's own preprocessor branches.
  std::shared_ptr<const ParsedUnit> parse(std::size_t unit, bool isNeeded = true);
  /// From the unit's record if it has one.
  const Exports& exportsOf(std::size_t unit);

 private:
  struct Kept {
    std::shared_ptr<const ParsedUnit> parsed;
    std::size_t bytes;
  };

  /// The caller holds the unit's `firstParseMutex`.
  std::shared_ptr<const ParsedUnit> parseFirst(std::size_t unit, bool isNeeded);
  std::shared_ptr<const ParsedUnit> keep(std::size_t unit, std::shared_ptr<const ParsedUnit> parsed);
  std::set<Stamp> stampsOf(const ParsedUnit& parsed, const Source& source);

  Project& project_;
  std::map<std::size_t, std::weak_ptr<const ParsedUnit>> alive_;
  std::deque<Kept> latest_;
  std::size_t keptBytes_ = 0;  ///< Of `latest_`.
};

}  // namespace memoize
