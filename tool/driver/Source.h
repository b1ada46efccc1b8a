// What goes into the engine for one translation unit, and what comes out.
#pragma once

#include <string>
#include <vector>

#include "rewrite/Requests.h"

namespace memoize {

/// How to parse one translation unit.
struct Source {
  std::string directory;  ///< Absolute. Relative paths in the other fields start here.
  std::string file;       ///< As written on the command line.
  /// A Clang driver command line that only needs the file and -fsyntax-only added: the first element is "clang" or
  /// "clang++", and the rest has no inputs, outputs or options that Clang rejects. The engine adds -resource-dir.
  std::vector<std::string> flags;
  /// The command with which the user's compiler preprocesses it. If empty, Clang's own view counts.
  std::vector<std::string> preprocessor = {};
  /// The directory of the headers that come with that compiler, for those that Clang lacks, such as omp.h.
  std::string compilerHeaders = {};
  /// That compiler, followed by its language and those of its options that may change what the code computes.
  std::vector<std::string> arithmetic = {};
  std::vector<std::string> command = {};  ///< As the database has it,
  std::string object = {};                ///< and the real path of what it makes.
};

/// Which functions to take besides the marked ones.
struct Selection {
  bool all = false;
  std::vector<std::string> functions;
  /// The text is compiled and not kept. Even the marks of functions that this unit has no code for are removed. A
  /// header that is the main file only loses its marks: each unit that includes it has its own verdicts.
  bool isForCompiler = false;
  bool describes = false;
  bool listsObstacles = false;  ///< Find all the obstacles of unmarked functions too, and not only the first.
  std::vector<std::string> explained = {};  ///< The names of the functions that get an explanation.
  bool dumpsAnalysis = false;               ///< An explanation ends with the function's body and summary.

  [[nodiscard]] bool takesUnmarked() const { return all || !functions.empty() || !explained.empty(); }
};

/// What is needed to rank a function, and to mark it. Times are guesses, in nanoseconds.
struct Candidate {
  std::string symbol;  ///< As the linker names it. Empty for a template.
  std::string signature;
  double callCost = 0;
  double hitCost = 0;
  unsigned loops = 0;
  bool recurses = false;
  bool branches = false;
  bool hasOutput = false;
  bool isMarked = false;
  std::size_t offset = 0;  ///< Where its declaration starts, if it is memoizable.
  std::string advice;      ///< If it is not.
};

/// An obstacle, in words.
struct ObstacleReport {
  std::string kind;
  std::string message;
  std::string file;  ///< Of the end of its chain of calls, or else of the function.
  unsigned line = 0;
  std::string advice;
};

struct Verdict {
  std::string name;
  std::string file;
  unsigned line = 0;
  bool memoizable = false;
  std::string reason;        ///< Empty if memoizable.
  bool requested = false;    ///< Marked or named, so that a refusal is an error. Otherwise found by Selection::all.
  Candidate candidate = {};  ///< Only with Selection::describes.
  std::vector<ObstacleReport> obstacles = {};  ///< `reason` is the message of the first.
  std::string explanation = {};                ///< If Selection::explained names the function.
};

struct Outcome {
  bool parsed = false;      ///< False after a compile error.
  bool failed = false;      ///< A compile error, a malformed mark or a refusal. `files` is then empty.
  std::string diagnostics;  ///< Formatted, for stderr. The user's own warnings are left to the real compiler.
  std::vector<Verdict> verdicts;
  std::vector<EditedFile> files;        ///< The main file and headers that change; no others.
  std::vector<std::string> namesFound;  ///< The elements of Selection::functions that this unit defines.
  std::vector<std::string> filesRead;   ///< The source and the user's headers, as the preprocessor names them.
  /// The file names of the headers that get an intercept, and of those through which they are included.
  std::set<std::string> headersChanged;
  bool hasFingerprints = false;
  std::vector<Request> requests;       ///< To this unit and to others. `files` does not have them yet.
  std::vector<std::string> filesUsed;  ///< See Engine::Settings.
};

}  // namespace memoize
