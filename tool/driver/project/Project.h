// What the threads of one run share about a program. Thread-safe.
#pragma once

#include <atomic>

#include "driver/Engine.h"
#include "driver/parse/Parse.h"
#include "driver/project/Records.h"

namespace memoize {

/// The first answer for each symbol, so that a run asks once and all its verdicts agree.
template <class Answer>
class Answers {
 public:
  /// Null, or valid as long as this object is.
  const Answer* find(const Symbol& symbol) {
    const std::scoped_lock lock(mutex_);
    const auto found = answers_.find({symbol.name, symbol.isOfLibrary});
    return found == answers_.end() ? nullptr : &found->second;
  }
  const Answer& add(const Symbol& symbol, const Answer& answer) {
    const std::scoped_lock lock(mutex_);
    return answers_.try_emplace({symbol.name, symbol.isOfLibrary}, answer).first->second;
  }

 private:
  std::mutex mutex_;
  std::map<std::pair<std::string, bool>, Answer> answers_;
};

class Project {
 public:
  /// Lets one thread do for all of them what a unit needs only once.
  struct SharedUnit {
    std::mutex firstParseMutex;
    /// Once the unit has parsed: what it took to follow the compiler. Guarded by `firstParseMutex`.
    std::optional<Replacements> replacements;
    /// Held while the call graph is worked out. That may parse any unit, but needs no other graph.
    std::mutex graphMutex;
  };

  Project(std::vector<Source> sources, Engine::Settings settings)
      : sources_(std::move(sources)),
        settings_(std::move(settings)),
        records_(sources_, settings_.cacheDirectory),
        shared_(sources_.size()) {}

  [[nodiscard]] llvm::ArrayRef<Source> sources() const { return sources_; }
  [[nodiscard]] const Engine::Settings& settings() const { return settings_; }
  Records& records() { return records_; }
  SharedUnit& sharedOf(std::size_t unit) { return shared_[unit]; }

  /// The units whose main file has `word` where a definition could have it, to judge by its tokens.
  llvm::ArrayRef<std::size_t> likelyDefinersOf(llvm::StringRef word);

  Answers<std::vector<std::size_t>> definers;
  Answers<std::optional<std::string>> summaries;
  std::atomic<bool> sawOtherBranches = false;

 private:
  const std::vector<Source> sources_;
  const Engine::Settings settings_;
  Records records_;
  std::vector<SharedUnit> shared_;
  std::once_flag wordsRead_;
  llvm::StringMap<std::vector<std::size_t>> unitsByWord_;
};

}  // namespace memoize
