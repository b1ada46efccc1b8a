#include "diagnostics/Guards.h"

#include "clang/AST/ASTContext.h"
#include "clang/Basic/SourceManager.h"
#include "diagnostics/Obstacles.h"
#include "llvm/Support/Path.h"

namespace memoize {
namespace {

/// Without its directory, so that an object does not depend on where it is built.
std::string placeOf(Site site) {
  const clang::SourceManager& sources = site.unit->getSourceManager();
  const clang::PresumedLoc place = sources.getPresumedLoc(clang::SourceLocation::getFromRawEncoding(site.location));
  return place.isValid() ? llvm::sys::path::filename(place.getFilename()).str() + ":" + std::to_string(place.getLine())
                         : "";
}

}  // namespace

std::string describe(const EffectGuard& guard) {
  return placeOf(guard.site.location != 0 ? guard.site : guard.addition.at) + ": " +
         describe(Obstacle{guard.cause}).message;
}

std::string describeForReport(const EffectGuard& guard) {
  if (!guard.cache) return describe(guard);
  return describe(guard) + ", a last-value cache that " + quoted("trust(" + guard.cache->function + ")") +
         " would let a caller skip";
}

Problem describeCache(const EffectGuard& guard, const std::string& marked) {
  const auto& [function, variable] = *guard.cache;
  const bool isOwn = function == marked;
  return {.site = {},
          .message = (isOwn ? "it" : "its callee " + quoted(function)) +
                     " has a cache of its own, for the last value of " + quoted(variable) +
                     ", and a call that renews that is not stored",
          .notes = {{guard.site, "renewed here"}},
          .clause = isOwn ? "assume_pure" : "trust(" + function + ")",
          .when = "if the result does not depend on what that cache holds"};
}

std::string describe(const SuppliedState& state) {
  const std::string start = placeOf(state.site) + ": " + quoted(state.name);
  if (state.use == SuppliedState::Counter) return start + ", a counter";
  if (state.use == SuppliedState::Contents) return start + ", by its contents";
  const std::size_t writes = state.marks.size();
  return start + ", by a version that " + std::to_string(writes) +
         (writes == 1 ? " statement changes" : " statements change");
}

}  // namespace memoize
