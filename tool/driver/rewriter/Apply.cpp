#include "driver/rewriter/Apply.h"

#include <map>

#include "llvm/Support/Path.h"
#include "support/Files.h"
#include "support/TextTable.h"

namespace memoize {
namespace {

using llvm::StringRef;

/// How many names at the end two paths share. A program knows its files only as its compiler was given them.
std::size_t sharedEnding(StringRef left, StringRef right) {
  namespace path = llvm::sys::path;
  return static_cast<std::size_t>(
      std::distance(path::rbegin(left),
                    std::mismatch(path::rbegin(left), path::rend(left), path::rbegin(right), path::rend(right)).first));
}

/// The source may have changed a little since the run. Null unless one function fits best.
const Verdict* verdictOf(const Measured& measured, llvm::ArrayRef<Verdict> verdicts) {
  std::multimap<std::pair<std::size_t, bool>, const Verdict*, std::greater<>> fits;
  for (const Verdict& verdict : verdicts) {
    const std::string& signature = verdict.candidate.signature;
    if (verdict.name != measured.name ||
        (!signature.empty() && !measured.signature.empty() && signature != measured.signature))
      continue;
    const std::size_t ending = sharedEnding(verdict.file, measured.file);
    if (ending != 0 || measured.file.empty()) fits.emplace(std::pair(ending, verdict.line == measured.line), &verdict);
  }
  return !fits.empty() && fits.count(fits.begin()->first) == 1 ? fits.begin()->second : nullptr;
}

/// The pragma suits every dialect, and stands before a `template` or an attribute alike.
Edit markAt(StringRef text, std::size_t offset) {
  StringRef before = text.take_front(offset);
  before.consume_front("\xEF\xBB\xBF");
  const StringRef indent = before.substr(before.rfind('\n') + 1);
  if (!indent.trim().empty() || before.rtrim().ends_with("\\")) return {offset, 0, "_Pragma(\"memoize\") "};

  return {offset - indent.size(), 0, "#pragma memoize\n"};
}

void say(const std::string& text) { printWrapped(llvm::errs(), text, 2); }

}  // namespace

llvm::Expected<std::vector<EditedFile>> marksFor(llvm::ArrayRef<Assessment> assessments,
                                                 llvm::ArrayRef<Verdict> verdicts, StringRef directory) {
  // All the instantiations of a template share one mark.
  struct Case {
    const Assessment* best = nullptr;
    double savedSeconds = 0;
  };
  std::vector<std::pair<const Verdict*, Case>> cases;
  for (const Assessment& one : assessments) {
    const Verdict* verdict = verdictOf(one.measured, verdicts);
    if (!verdict && one.paysMeasurably)
      say(one.measured.name + " pays, but is not in these sources as it was in the run");
    if (!verdict) continue;
    auto known = llvm::find_if(cases, [&](const auto& entry) { return entry.first == verdict; });
    if (known == cases.end()) known = cases.insert(known, {verdict, {&one}});
    known->second.savedSeconds += one.savedSeconds;
  }

  std::map<std::string, EditedFile> files;
  for (const auto& [verdict, found] : cases) {
    const Assessment& best = *found.best;
    const std::string what =
        verdict->name + " (" + relativePath(verdict->file, directory).str() + ":" + std::to_string(verdict->line) + ")";
    const bool wins = best.paysMeasurably && (found.savedSeconds > 0 || best.isLowerBound);
    if (wins && !verdict->memoizable) say(what + " pays, but cannot be memoized now: " + verdict->reason);
    if (wins && verdict->memoizable && !verdict->candidate.isMarked) {
      EditedFile& file = files[verdict->file];
      if (file.realPath.empty()) {
        file.realPath = file.spelledPath = verdict->file;
        if (llvm::Error error = readFile(file.realPath).moveInto(file.original)) return error;
      }
      file.edits.push_back(markAt(file.original, verdict->candidate.offset));
      say("marking " + what + ", which saved " + best.showSaved());
    }
    if (best.advice != Assessment::Keep && (best.advice != Assessment::Remove || verdict->candidate.isMarked)) {
      say("left to you: " + what + ": " + best.verdict() + "; " + best.reason);
    }
  }
  if (files.empty()) say("no function without a mark paid measurably in this run");
  const auto edited = llvm::make_second_range(files);
  return std::vector<EditedFile>(edited.begin(), edited.end());
}

}  // namespace memoize
