#include "analysis/places/Comparisons.h"

#include "analysis/places/Witnesses.h"
#include "rewrite/Spelling.h"

namespace memoize {
namespace {

bool matters(const Provenance& a, const Provenance& b, bool inLibrary) {
  if (a.kind == Provenance::Private || b.kind == Provenance::Private) return false;
  if (a.kind == b.kind && (a.kind == Provenance::Fixed || (a.kind == Provenance::Owned && a.name == b.name)))
    return false;
  // A library's own comparisons leave the result as it is, unless the caller chose both ends of a range.
  return !inLibrary || a.kind == Provenance::Pointed || b.kind == Provenance::Pointed;
}

}  // namespace

llvm::Expected<std::vector<Part>> partsForComparisons(const Subject& subject,
                                                      const std::vector<std::vector<Provenance>>& nodes) {
  std::vector<Part> parts;
  // The outcome of a comparison is an input, so no clause but `ignore` leaves it out.
  for (const Summary::Compare& compare : subject.summary.compares) {
    for (const Provenance& a : nodes[compare.left]) {
      for (const Provenance& b : nodes[compare.right]) {
        if (!matters(a, b, compare.inLibrary)) continue;
        if (a.address.empty() || b.address.empty()) {
          const std::string& name = a.kind == Provenance::Fixed ? b.name : a.name;
          return refuse(Obstacle{PlaceObstacle{PlaceObstacle::Compared, {.name = name}},
                                 chainOf(subject.program, compare.witness)});
        }
        // Saved results depend on this order.
        const Dialect dialect = subject.function.getASTContext().getLangOpts().CPlusPlus ? Dialect::Cxx : Dialect::C;
        const auto [first, second] =
            std::ranges::minmax(a.address, b.address, {}, [&](const Expression& e) { return spell(e, dialect); });
        const Part part{.form = Part::Distance, .expression = second, .count = first};
        if (!llvm::is_contained(parts, part)) parts.push_back(part);
      }
    }
  }
  return parts;
}

}  // namespace memoize
