// Settles the count and the role of one place, and what an intercept must check before it relies on them.
#pragma once

#include "analysis/extents/Count.h"
#include "analysis/parts/StatedCounts.h"
#include "analysis/places/Places.h"

namespace memoize {

class Completion {
 public:
  Completion(const Subject& subject, const Footprint& footprint, const Footprint& forRoles, Environment& environment,
             Place& place);

  /// Whether anything about the place depends on the footprint.
  static bool needsFootprint(const Place& place);
  llvm::Error run();

 private:
  [[nodiscard]] bool isPointee() const;
  [[nodiscard]] bool isCounted() const;
  [[nodiscard]] Extent extentOf(const Footprint& footprint, bool isArray) const;
  llvm::Error takeCountFromClause();
  llvm::Error findCount();
  bool infer();
  void checkLastElement();
  bool takeDeclaredCount();
  void setRole();
  void checkPointees();
  [[nodiscard]] llvm::Error askForCount() const;

  const Subject& subject_;
  const Footprint& footprint_;
  Environment& environment_;
  Place& place_;
  Part& part_;
  const bool isCounted_;
  const Extent extent_;
  const Extent forRoles_;
  std::optional<Checks> checks_;
  std::optional<Term> whole_;  ///< All the elements of the part, if the analysis knows which they are.
  enum class Source : std::uint8_t { Analysis, Clause, Declaration };
  Source source_ = Source::Analysis;  ///< Of the count.
};

}  // namespace memoize
