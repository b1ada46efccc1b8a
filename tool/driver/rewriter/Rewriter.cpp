#include "driver/rewriter/Rewriter.h"

#include <set>

#include "driver/Database.h"
#include "driver/project/Askers.h"
#include "driver/rewriter/Apply.h"
#include "driver/rewriter/Diff.h"
#include "driver/rewriter/Merge.h"
#include "driver/rewriter/Mirror.h"
#include "driver/rewriter/Runs.h"
#include "driver/rewriter/Suggest.h"
#include "driver/rewriter/Verdicts.h"
#include "support/Files.h"
#include "support/Main.h"
#include "support/Names.h"
#include "support/Text.h"

namespace memoize {
namespace {

using llvm::StringRef;
using Mode = RewriterOptions::Mode;

/// Prints what is wrong, and returns whether files may be written all the same.
bool reportProblems(llvm::ArrayRef<Outcome> outcomes, const Merged& merged, const Selection& selection,
                    StringRef directory) {
  bool sound = true;
  bool allParsed = true;
  std::set<StringRef> printed;  // Every unit that includes a header finds the same problems in it.
  std::set<StringRef> found;
  for (const Outcome& outcome : outcomes) {
    if (printed.insert(outcome.diagnostics).second) llvm::errs() << outcome.diagnostics;
    found.insert(outcome.namesFound.begin(), outcome.namesFound.end());
    sound &= !outcome.failed;
    allParsed &= outcome.parsed;
  }
  for (const std::string& name : selection.functions) {
    if (!allParsed || found.contains(name)) continue;
    errorStream(kRewriterName) << "no source defines a function named '" << name << "'\n";
    sound = false;
  }
  for (const std::string& name : selection.explained) {
    const auto isNamed = [&](const Verdict& verdict) { return nameCovers(name, verdict.name); };
    if (!allParsed || llvm::any_of(merged.verdicts, isNamed)) continue;
    errorStream(kRewriterName) << (found.contains(name)
                                       ? "'" + name +
                                             "' is a template that nothing instantiates, or is already rewritten\n"
                                       : "no source defines a function named '" + name + "'\n");
    sound = false;
  }
  for (const Conflict& conflict : merged.conflicts) {
    llvm::raw_ostream& out = conflict.requested ? errorStream(kRewriterName) : warningStream(kRewriterName);
    out << "'" << relativePath(conflict.file, directory) << "' "
        << (conflict.requested ? "cannot be rewritten: " : "is left as it is: ");
    if (conflict.firstUnit == conflict.secondUnit) {
      out << "the compilers or commands for '" << relativePath(conflict.firstUnit, directory);
    } else {
      out << "the commands for '" << relativePath(conflict.firstUnit, directory) << "' and '"
          << relativePath(conflict.secondUnit, directory);
    }
    out << "' need different text for it; memoize-cc gives each its own\n";
    sound &= !conflict.requested;
  }
  return sound;
}

llvm::Error printSource(const Source& source, llvm::ArrayRef<EditedFile> files, StringRef directory) {
  const std::string path = realPath(source.file, source.directory);
  for (const EditedFile& file : files) {
    if (file.realPath == path || !file.prologue) continue;  // A mark left on a declaration does no harm.
    return llvm::createStringError("the header '" + relativePath(file.realPath, directory) +
                                   "' has to change too, and only one file can be printed: use -o, -i or --diff");
  }
  const auto* main = llvm::find_if(files, [&](const EditedFile& file) { return file.realPath == path; });
  auto text = main == files.end() ? readFile(path) : render(*main, main->spelledPath);
  if (!text) return text.takeError();
  llvm::outs() << *text;
  return llvm::Error::success();
}

llvm::Error writeInPlace(llvm::ArrayRef<EditedFile> files) {
  std::vector<FileText> texts;
  for (const EditedFile& file : files) {
    auto now = readFile(file.realPath);
    if (!now) return now.takeError();
    if (*now != file.original) return llvm::createStringError("'" + file.realPath + "' changed while it was checked");
    texts.push_back({file.realPath, render(file)});
  }
  return writeFiles(texts);
}

std::set<std::string> filesReached(const Runs& runs) {
  std::set<std::string> paths;
  for (const auto& [source, outcome] : llvm::zip_equal(runs.sources, runs.outcomes)) {
    for (const std::string& file : outcome.filesRead) paths.insert(absolutePath(file, source.directory));
  }
  return paths;
}

bool takesWholeProject(const RewriterOptions& options) { return options.files.empty(); }

void printSummary(const RewriterOptions& options, const Runs& runs, const Merged& merged, bool sound) {
  const auto counted = [](std::size_t count, const char* noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
  };
  const auto taken = llvm::count_if(merged.verdicts, [](const Verdict& verdict) { return verdict.memoizable; });
  const auto refused = llvm::count_if(merged.verdicts, [](const Verdict& v) { return v.requested && !v.memoizable; });
  const bool writes = options.mode == Mode::Mirror || options.mode == Mode::InPlace;
  llvm::errs() << kRewriterName << ": " << counted(runs.sources.size(), "file") << " checked; "
               << counted(taken, "function") << " accepted, " << refused << " refused";
  if (options.selection.all) llvm::errs() << ", " << std::ssize(merged.verdicts) - taken - refused << " passed over";
  llvm::errs() << "; "
               << (!sound ? "nothing written"
                          : counted(merged.files.size(), "file") + (writes ? " rewritten" : " to rewrite"))
               << '\n';
}

llvm::Error emit(const RewriterOptions& options, const Runs& runs, llvm::ArrayRef<EditedFile> files,
                 StringRef directory) {
  const std::string build = takesWholeProject(options) ? databaseDirectory(options.database) : "";
  const Roots roots = rootsOf(runs.sources, files, build, directory);
  const std::string& base = roots.base;
  const bool becomesSource =
      options.statistics.empty() && (options.mode == Mode::InPlace || options.mode == Mode::Diff);
  if (becomesSource && llvm::any_of(runs.outcomes, [](const Outcome& outcome) { return outcome.hasFingerprints; })) {
    warningStream(kRewriterName)
        << "the fingerprints of 'persist' and 'shared' functions become part of the text, and will not follow later "
           "edits: keep the marks, and build with memoize-cc or -o\n";
  }
  switch (options.mode) {
    case Mode::Print: return printSource(runs.sources.front(), files, directory);
    case Mode::InPlace: return writeInPlace(files);
    case Mode::Mirror:
      return writeMirror(filesReached(runs), files, roots, realPath(options.outputDirectory, directory));
    case Mode::Diff:
      for (const EditedFile& file : files) {
        llvm::outs() << unifiedDiff(relativePath(file.realPath, base), file.original, render(file));
      }
      break;
    case Mode::Check: break;
  }
  return llvm::Error::success();
}

/// Adds the guards and states that the sources need in one another, and that other files of the database need in them.
llvm::Error grantRequests(const RewriterOptions& options, const Runs& runs, const Installation& installation,
                          std::vector<EditedFile>& files) {
  std::set<std::string> targets;
  for (const Source& source : runs.sources) targets.insert(realPath(source.file, source.directory));
  // Once a mark is gone from the source, no later run can tell what it needed in other files.
  const bool isLastChance = options.mode == Mode::InPlace || options.mode == Mode::Diff;
  std::vector<const Request*> requests;
  for (const Outcome& outcome : runs.outcomes) {
    for (const Request& request : outcome.requests) {
      if (isLastChance || targets.contains(request.unit)) requests.push_back(&request);
    }
  }
  const bool asksProject =
      !options.database.empty() && !takesWholeProject(options) && !isLastChance && options.mode != Mode::Check;
  const Engine::Settings settings = {.selection = options.selection,
                                     .cacheDirectory = cacheDirectoryFor(options.database),
                                     .overlayLibrary = installation.overlayLibrary};
  const std::vector<Request> ofProject =
      asksProject ? requestsInProject(options.database, options.compilerFlags, settings, installation)
                  : std::vector<Request>();
  for (const Request& request : ofProject) {
    if (targets.contains(request.unit)) requests.push_back(&request);
  }
  return applyRequests(requests, files);
}

llvm::Expected<std::vector<ProfileRow>> readProfile(const std::string& path) {
  if (path.empty()) return std::vector<ProfileRow>();
  llvm::Expected<std::string> text = readText(path);
  if (!text) return text.takeError();
  return parseProfile(path, *text);
}

}  // namespace

llvm::Expected<int> rewriteSources(const RewriterOptions& options) {
  // Before the sources, which take far longer.
  llvm::Expected<std::vector<ProfileRow>> profile = readProfile(options.profile);
  if (!profile) return profile.takeError();
  llvm::Expected<Statistics> statistics = readStatistics(options.statistics);
  if (!statistics) return statistics.takeError();
  auto directory = currentDirectory();
  if (!directory) return directory.takeError();
  auto installation = findInstallation();
  if (!installation) return installation.takeError();
  auto program = loadProgram(options, *installation, *directory);
  if (!program) return program.takeError();

  const Runs runs = runEngine(std::move(*program), options, *installation);
  Merged merged = merge(runs.sources, runs.outcomes);
  const bool explains = !options.selection.explained.empty();
  if (options.selection.describes || explains) merged.conflicts.clear();
  const bool sound = reportProblems(runs.outcomes, merged, options.selection, *directory);
  if (options.suggests) {
    const std::vector<Suggestion> suggestions = suggest(merged.verdicts, *profile);
    options.json ? printSuggestionsAsJson(suggestions, *directory)
                 : printSuggestions(suggestions, !profile->empty(), *directory);
    return sound ? kDone : kFailed;
  }
  if (!options.statistics.empty()) {
    if (!sound) return kFailed;
    auto marked = marksFor(assess(std::move(statistics->functions)), merged.verdicts, *directory);
    if (!marked) return marked.takeError();
    if (llvm::Error error = emit(options, runs, *marked, *directory)) return error;
    return kDone;
  }
  if (options.json) {
    printVerdictsAsJson(llvm::outs(), merged.verdicts, *directory);
  } else if (options.mode == Mode::Check) {
    printVerdicts(llvm::outs(), merged.verdicts, *directory);
  }
  if (sound) {
    if (llvm::Error error = grantRequests(options, runs, *installation, merged.files)) return error;
    if (llvm::Error error = emit(options, runs, merged.files, *directory)) return error;
  }
  llvm::outs().flush();
  if (takesWholeProject(options) && !explains) printSummary(options, runs, merged, sound);
  return sound ? kDone : kFailed;
}

}  // namespace memoize
