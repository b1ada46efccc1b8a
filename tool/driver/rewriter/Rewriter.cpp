#include "driver/rewriter/Rewriter.h"

#include <atomic>
#include <set>

#include "driver/Files.h"
#include "driver/Frontend.h"
#include "driver/Main.h"
#include "driver/rewriter/Diff.h"
#include "driver/rewriter/Merge.h"
#include "driver/rewriter/Mirror.h"
#include "driver/rewriter/Program.h"
#include "driver/rewriter/Verdicts.h"
#include "llvm/Support/ThreadPool.h"

namespace memoize {
namespace {

using llvm::StringRef;
using Mode = RewriterOptions::Mode;

/// Each has one element for each target.
struct Results {
  std::vector<Outcome> outcomes;
  std::vector<std::vector<std::string>> userFiles;  ///< Filled in for a mirror only.
};

Results runEngines(const Program& program, const RewriterOptions& options) {
  Results results;
  results.outcomes.resize(program.targetCount);
  results.userFiles.resize(program.targetCount);
  const bool color = llvm::errs().has_colors();
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    Engine engine(program.sources, options.selection, color);
    for (std::size_t index = next++; index < program.targetCount; index = next++) {
      results.outcomes[index] = engine.run(index);
      if (options.mode == Mode::Mirror) results.userFiles[index] = userFilesOf(program.sources[index]);
    }
  };
  llvm::DefaultThreadPool pool(llvm::hardware_concurrency(options.jobs));
  const std::size_t threads = std::min<std::size_t>(pool.getMaxConcurrency(), program.targetCount);
  for (std::size_t other = 1; other < threads; ++other) pool.async(work);
  work();
  pool.wait();
  return results;
}

/// Prints what is wrong, and returns whether files may be written all the same.
bool reportProblems(llvm::ArrayRef<Outcome> outcomes, const Merged& merged, const Selection& selection,
                    StringRef directory) {
  bool sound = true;
  bool allParsed = true;
  std::set<StringRef> printed;  // Every unit that includes a header finds the same faults in it.
  std::set<StringRef> found;
  for (const Outcome& outcome : outcomes) {
    if (printed.insert(outcome.diagnostics).second) llvm::errs() << outcome.diagnostics;
    found.insert(outcome.namesFound.begin(), outcome.namesFound.end());
    sound &= !outcome.failed;
    allParsed &= outcome.parsed;
  }
  for (const std::string& name : selection.functions) {
    if (!allParsed || found.contains(name)) continue;
    llvm::WithColor::error(llvm::errs(), kRewriterName) << "no source defines a function named '" << name << "'\n";
    sound = false;
  }
  for (const Conflict& conflict : merged.conflicts) {
    llvm::raw_ostream& out = conflict.requested ? llvm::WithColor::error(llvm::errs(), kRewriterName)
                                                : llvm::WithColor::warning(llvm::errs(), kRewriterName);
    out << "'" << relativePath(conflict.file, directory) << "' "
        << (conflict.requested ? "cannot be rewritten" : "is left as it is") << ": the commands for '"
        << relativePath(conflict.firstUnit, directory) << "' and '" << relativePath(conflict.secondUnit, directory)
        << "' need different text for it; memoize-cc gives each its own\n";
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

std::vector<std::string> filesReached(const Program& program, const Results& results) {
  std::set<std::string> paths;
  for (const auto& [source, files] : llvm::zip_equal(program.targets(), results.userFiles)) {
    for (const std::string& file : files) paths.insert(absolutePath(file, source.directory));
  }
  return {paths.begin(), paths.end()};
}

llvm::Error emit(const RewriterOptions& options, const Program& program, const Results& results,
                 llvm::ArrayRef<EditedFile> files, StringRef directory) {
  const std::string base = baseDirectory(program.targets(), files, directory);
  switch (options.mode) {
    case Mode::Print: return printSource(program.targets().front(), files, directory);
    case Mode::InPlace: return writeInPlace(files);
    case Mode::Mirror:
      return writeMirror(filesReached(program, results), files, base, realPath(options.outputDirectory, directory));
    case Mode::Diff:
      for (const EditedFile& file : files) {
        llvm::outs() << unifiedDiff(relativePath(file.realPath, base), file.original, render(file));
      }
      break;
    case Mode::Check: break;
  }
  return llvm::Error::success();
}

}  // namespace

llvm::Expected<int> rewriteSources(const RewriterOptions& options) {
  auto directory = currentDirectory();
  if (!directory) return directory.takeError();
  auto program = loadProgram(options, *directory);
  if (!program) return program.takeError();

  const Results results = runEngines(*program, options);
  const Merged merged = merge(program->targets(), results.outcomes);
  const bool sound = reportProblems(results.outcomes, merged, options.selection, *directory);
  if (options.json) {
    printVerdictsAsJson(llvm::outs(), merged.verdicts, *directory);
  } else if (options.mode == Mode::Check) {
    printVerdicts(llvm::outs(), merged.verdicts, *directory);
  }
  if (!sound) return kFailed;
  if (llvm::Error error = emit(options, *program, results, merged.files, *directory)) return error;
  return kDone;
}

}  // namespace memoize
