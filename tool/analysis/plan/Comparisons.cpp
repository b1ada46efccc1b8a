#include "analysis/plan/Comparisons.h"

#include "analysis/plan/Explain.h"

namespace memoize {
namespace {

bool matters(const Whereabouts& a, const Whereabouts& b, bool inLibrary) {
  if (a.kind == Whereabouts::Private || b.kind == Whereabouts::Private) return false;
  if (a.kind == b.kind && (a.kind == Whereabouts::Fixed || (a.kind == Whereabouts::Owned && a.name == b.name)))
    return false;
  // A library compares the addresses of objects only for short cuts that leave the result as it is.
  return !inLibrary || a.kind == Whereabouts::Pointed || b.kind == Whereabouts::Pointed;
}

}  // namespace

llvm::Expected<std::vector<Part>> partsForComparisons(const Subject& subject,
                                                      const std::vector<std::vector<Whereabouts>>& nodes) {
  std::vector<Part> parts;
  if (subject.mark.assumesPure()) return parts;
  for (const Summary::Compare& compare : subject.summary.compares) {
    for (const Whereabouts& a : nodes[compare.left]) {
      for (const Whereabouts& b : nodes[compare.right]) {
        if (!matters(a, b, compare.inLibrary)) continue;
        if (a.address.empty() || b.address.empty()) {
          const std::string& name = a.kind == Whereabouts::Fixed ? b.name : a.name;
          return refuse(explainEffect(subject.program, "it depends on the address of " + quoted(name), compare.witness,
                                      "compared here"));
        }
        const auto [first, second] = std::minmax(a.address, b.address);
        const Part part{.form = Part::Distance, .expression = second, .count = first};
        if (!llvm::is_contained(parts, part)) parts.push_back(part);
      }
    }
  }
  return parts;
}

}  // namespace memoize
