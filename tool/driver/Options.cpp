#include "driver/Options.h"

#include "support/CommandLine.h"

namespace memoize {
namespace {

using Mode = RewriterOptions::Mode;

std::vector<Flag> commonFlags(CommonOptions& options) {
  return {
      {"--all", nullptr, "Also take every unmarked function that is shown safe", setTrue(options.selection.all)},
      {"--function", "NAME", "Treat NAME as marked; may be repeated", addText(options.selection.functions)},
      {"-p", "DIR", "Read the program's files from DIR/compile_commands.json", setText(options.database)},
  };
}

Take setMode(RewriterOptions& options, Mode mode) {
  return [&options, mode](llvm::StringRef value) -> llvm::Error {
    if (options.mode != Mode::Print && options.mode != mode) {
      return llvm::createStringError("choose one of -o, -i, --diff and --check");
    }
    options.mode = mode;
    if (mode == Mode::Mirror) options.outputDirectory = value;
    return llvm::Error::success();
  };
}

Manual manualOf(RewriterOptions& options) {
  Manual manual = {
      "memoize-rewrite",
      "memoize-rewrite [options] [files...] [-- compiler flags]",
      "Memoizes the marked functions of C and C++ sources.\n"
      "Given one file and none of -o, -i, --diff and --check, prints the result.\n"
      "Exit status: 0 done, 1 refusal or bad input, 2 wrong usage.",
      {
          {"--check", nullptr, "Print the verdicts and write nothing", setMode(options, Mode::Check)},
          {"--diff", nullptr, "Print the changes as a unified diff", setMode(options, Mode::Diff)},
          {"-i", nullptr, "Rewrite the files in place", setMode(options, Mode::InPlace)},
          {"-o", "DIR", "Write a mirror of the sources into DIR", setMode(options, Mode::Mirror)},
          {"--explain", "NAME", "Print the key and outputs of NAME, or its obstacles; may be repeated",
           addText(options.selection.explained)},
          {"--dump-analysis", nullptr, "With --explain, also print the analysis's own view of it",
           setTrue(options.selection.dumpsAnalysis)},
          {"--suggest", nullptr, "Rank the functions that could be memoized", setTrue(options.suggests)},
          {"--profile", "FILE", "Rank by a gprof flat profile or 'perf report --stdio'", setText(options.profile)},
          {"--apply", "STATS", "Mark what paid in this run, with -i or as a diff; may be repeated",
           addText(options.statistics)},
          {"--json", nullptr, "Print the verdicts as JSON", setTrue(options.json)},
          {"-j", "N", "Use N threads (default: one per processor)", setCount("-j", options.jobs)},
      },
      addText(options.files),
      "compiler flags go after '--'"};
  for (Flag& flag : commonFlags(options)) manual.flags.push_back(std::move(flag));
  return manual;
}

llvm::Error settleProfiling(RewriterOptions& options) {
  const bool applies = !options.statistics.empty();
  if (!options.profile.empty() && !options.suggests) return llvm::createStringError("--profile goes with --suggest");
  if (options.suggests && (applies || (options.mode != Mode::Print && options.mode != Mode::Check)))
    return llvm::createStringError("--suggest changes nothing, so it takes none of --apply, -o, -i and --diff");
  if (applies && (options.json || options.mode == Mode::Mirror || options.mode == Mode::Check))
    return llvm::createStringError("--apply prints a diff, or with -i edits the sources");
  if (options.suggests || applies) options.selection.all = options.selection.describes = true;
  if (options.suggests) options.mode = Mode::Check;
  if (applies && options.mode == Mode::Print) options.mode = Mode::Diff;
  return llvm::Error::success();
}

llvm::Error settleExplaining(RewriterOptions& options) {
  const Selection& selection = options.selection;
  if (selection.explained.empty())
    return selection.dumpsAnalysis ? llvm::createStringError("--dump-analysis goes with --explain")
                                   : llvm::Error::success();
  if (options.json || options.suggests || !options.statistics.empty() ||
      (options.mode != Mode::Print && options.mode != Mode::Check))
    return llvm::createStringError(
        "--explain only prints text, so it takes none of --json, --suggest, --apply, -o, -i and --diff");
  if (selection.all || !selection.functions.empty())
    return llvm::createStringError("--explain takes its functions as marked, so it needs neither --all nor --function");
  options.mode = Mode::Check;
  return llvm::Error::success();
}

}  // namespace

llvm::Expected<RewriterOptions> parseRewriterOptions(llvm::ArrayRef<const char*> arguments) {
  RewriterOptions options;
  llvm::Expected<Reading> reading = readCommandLine(manualOf(options), arguments);
  if (!reading) return reading.takeError();
  options.reply = reading->reply;
  if (!options.reply.empty()) return options;
  options.compilerFlags.assign(reading->rest.begin(), reading->rest.end());

  if (options.files.empty() && options.database.empty()) {
    return llvm::createStringError("no input: name a source file, or a build directory with -p");
  }
  if (llvm::Error error = settleExplaining(options)) return error;
  if (llvm::Error error = settleProfiling(options)) return error;
  if (options.json && options.mode == Mode::Diff) {
    return llvm::createStringError("--json and --diff would both print to standard output");
  }
  options.selection.listsObstacles = options.json && !options.suggests;
  if (options.json && options.mode == Mode::Print) options.mode = Mode::Check;
  if (options.mode == Mode::Print && options.files.size() != 1) {
    return llvm::createStringError("only one file can be printed: for several, choose -o, -i, --diff or --check");
  }
  return options;
}

llvm::Expected<LauncherOptions> parseLauncherOptions(llvm::ArrayRef<const char*> arguments) {
  LauncherOptions options;
  llvm::Expected<Reading> reading =
      readCommandLine({"memoize-cc", "memoize-cc [options] COMPILER [compiler arguments]",
                       "Runs GCC or Clang with the marked functions memoized, and links the runtime.\n"
                       "Exit status: the compiler's, or 1 refusal or bad input, 2 wrong usage.",
                       commonFlags(options), nullptr, "the compiler comes first"},
                      arguments);
  if (!reading) return reading.takeError();
  options.reply = reading->reply;
  if (!options.reply.empty()) return options;
  if (reading->rest.empty())
    return llvm::createStringError("no compiler: write, for example, 'memoize-cc g++ main.cpp'");
  options.command.assign(reading->rest.begin(), reading->rest.end());
  return options;
}

}  // namespace memoize
