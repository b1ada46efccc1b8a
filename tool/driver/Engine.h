// Source -> marks -> plans -> edits, for one translation unit. The commands see Clang through this header alone.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "rewrite/Edit.h"

namespace memoize {

/// How to parse one translation unit.
struct Source {
  std::string directory;  ///< Absolute. Relative paths in `file` and `flags` start here.
  std::string file;       ///< As written on the command line.
  /// A Clang driver command line that only needs the file and -fsyntax-only added: the first element is "clang" or
  /// "clang++", and the rest has no inputs, outputs or options that Clang rejects. The engine adds -resource-dir.
  std::vector<std::string> flags;
};

/// Which functions to take besides the marked ones.
struct Selection {
  bool all = false;
  std::vector<std::string> functions;
  /// Remove even the marks of functions that this unit has no code for. Right for text that is compiled and not kept.
  bool removesEveryMark = false;
};

struct Verdict {
  std::string name;
  std::string file;
  unsigned line = 0;
  bool memoizable = false;
  std::string reason;      ///< Empty if memoizable.
  bool requested = false;  ///< Marked or named, so that a refusal is an error. Otherwise found by Selection::all.
};

struct Outcome {
  bool parsed = false;      ///< False after a compile error.
  bool failed = false;      ///< A compile error, a malformed mark or a refusal. `files` is then empty.
  std::string diagnostics;  ///< Formatted, for stderr. The user's own warnings are left to the real compiler.
  std::vector<Verdict> verdicts;
  std::vector<EditedFile> files;        ///< The main file and headers that change; no others.
  std::vector<std::string> namesFound;  ///< The elements of Selection::functions that this unit defines.
  std::vector<std::string> filesUsed;   ///< Real paths of the files of other units that a verdict relied on.
};

/// Holds what is known about one program. Not thread-safe: use an engine per thread.
class Engine {
 public:
  /// `program` lists every unit in which a callee may be defined. They are parsed only when one is missing.
  Engine(std::vector<Source> program, Selection selection, bool colorDiagnostics);
  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  /// Checks and rewrites `program[index]`. Writes no file.
  Outcome run(std::size_t index);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace memoize
