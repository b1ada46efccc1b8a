// Source -> marks -> plans -> edits, for the units of one program. The commands see Clang through this header alone.
#pragma once

#include <memory>

#include "driver/Source.h"

namespace memoize {

/// Thread-safe.
class Engine {
 public:
  struct Settings {
    Selection selection;
    bool colorDiagnostics = false;
    /// Fill Outcome::filesUsed with the real paths of the files of other units that the verdicts rely on.
    bool listsFilesUsed = false;
    std::string cacheDirectory = {};  ///< Where to keep what is learnt for later runs, if anywhere.
    std::string overlayLibrary = {};  ///< Needed if a source has a preprocessor.
  };

  /// `program` lists every unit in which a callee may be defined. They are parsed only when one is missing.
  Engine(std::vector<Source> program, Settings settings);
  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  /// Checks and rewrites `program[index]`. Changes no source.
  Outcome run(std::size_t index);

  /// Whether, in any unit parsed so far, the user's compiler took other preprocessor branches than Clang would.
  [[nodiscard]] bool sawOtherBranches() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace memoize
