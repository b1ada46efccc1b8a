// A program as the calls that are stored see it: each body has only the steps that lie on a path without an effect.
//
// A function that has no such path gets no guard. A call of it is an effect itself, and its callers guard that.

#pragma once

#include <map>
#include <set>

#include "analysis/guards/GuardTable.h"
#include "analysis/guards/Pruner.h"
#include "analysis/lower/Lower.h"

namespace memoize {

/// What planning has found out about the code that a marked function runs.
struct GuardChoices {
  using SiteKey = std::pair<const clang::ASTContext*, std::uint32_t>;

  /// Whether each Perform step is an effect. A mark that trusts some of them has the others among its `effects`.
  bool guardsAllEffects = true;
  std::map<SiteKey, Obstacle::Cause> effects = {};  ///< The steps at these sites are effects too.
  std::set<FunctionId> publishers = {};             ///< See Body::publishes.
  std::set<std::uint32_t> scratch = {};             ///< Globals that count as locals.

  [[nodiscard]] std::size_t size() const { return effects.size() + publishers.size() + scratch.size(); }
  [[nodiscard]] bool isSameAs(const GuardChoices& other) const;
};

class GuardedProgram final : public BodySource {
 public:
  /// `base` has no choices but `guardsAllEffects`, and serves for the library. It is null for that program itself.
  GuardedProgram(LoweredProgram& program, GuardTable& table, GuardChoices choices, GuardedProgram* base)
      : program_(program), table_(table), choices_(std::move(choices)), base_(base), summaries_(*this) {}

  [[nodiscard]] const GuardChoices& choices() const { return choices_; }
  Summaries& summaries() { return summaries_; }
  /// Whether some path through the function returns without meeting a guard.
  bool hasCleanPath(FunctionId function) { return entryOf(function).verdict == Pruner::Verdict::Ordinary; }

  /// Those that a call of `root` may run without meeting a guard. Its summary must have been asked for.
  std::vector<FunctionId> reachedFrom(FunctionId root);

  const Body& body(FunctionId function) override;
  const Summary* importedSummary(FunctionId function) override;
  std::vector<Overrider> overriders(std::uint32_t dynamicType, FunctionId method) override {
    return program_.overriders(dynamicType, method);
  }
  const InitialPointers& initialPointers(std::uint32_t global) override { return program_.initialPointers(global); }
  std::vector<std::string> namesTrustedBy(FunctionId function) override { return program_.namesTrustedBy(function); }
  bool isTrusted(FunctionId function, const std::vector<std::string>& names) override {
    return program_.isTrusted(function, names);
  }

 private:
  struct Entry {
    /// Of a call of it. Within a cycle that is taken to be ordinary, and the summaries then show the rest.
    Pruner::Verdict verdict = Pruner::Verdict::Ordinary;
    std::optional<Pruner> pruner;
    std::optional<Obstacle::Cause> cause;
    std::unique_ptr<Body> body;
  };

  bool isServedByBase(FunctionId function);
  Entry& entryOf(FunctionId function);
  Pruner::Verdict judge(const Step& step, bool isTrusting);
  Obstacle::Cause causeOf(const Step& effect);
  Obstacle::Cause causeOf(FunctionId function);
  Body makeBody(FunctionId function, const Pruner& pruner);

  LoweredProgram& program_;
  GuardTable& table_;
  const GuardChoices choices_;
  GuardedProgram* const base_;
  std::map<FunctionId, Entry> entries_;
  llvm::DenseMap<FunctionId, bool> staysInLibrary_;
  Summaries summaries_;
};

}  // namespace memoize
