#include "driver/rewriter/Merge.h"

#include <map>
#include <optional>
#include <tuple>

#include "llvm/ADT/STLExtras.h"
#include "support/Files.h"

namespace memoize {
namespace {

/// A value, and the unit that first gave it.
template <class T>
struct Claim {
  T value;
  const Source* source;
};

/// What all the units so far want of one file. They may each change other functions of it: a unit leaves alone those
/// that it has no code for.
struct Wanted {
  const EditedFile* first = nullptr;
  std::optional<Prologue> prologue;
  const Source* prologueSource = nullptr;
  std::map<std::size_t, Claim<std::vector<Edit>>> editsAt;

  [[nodiscard]] EditedFile combined() const {
    EditedFile file = {first->realPath, first->spelledPath, first->original, prologue, {}};
    for (const auto& [offset, claim] : editsAt) llvm::append_range(file.edits, claim.value);
    return file;
  }
};

class Merger {
 public:
  void add(const Source& source, const Outcome& outcome) {
    for (const EditedFile& file : outcome.files) add(source, file);
    std::map<std::string, std::string> realPaths;
    for (Verdict verdict : outcome.verdicts) {
      std::string& path = realPaths[verdict.file];
      if (path.empty()) path = realPath(verdict.file, source.directory);
      verdict.file = path;
      add(source, std::move(verdict));
    }
  }

  Merged finish() {
    Merged merged;
    for (auto& [place, claim] : verdicts_) {
      Verdict& verdict = claim.value;
      if (const auto conflict = conflicts_.find(verdict.file); conflict != conflicts_.end()) {
        conflict->second.requested |= verdict.requested;
        if (verdict.memoizable) {
          verdict.reason = "translation units need different text for its file";
          verdict.obstacles.push_back({"form", verdict.reason, verdict.file, verdict.line, {}});
        }
        verdict.memoizable = false;
      }
      merged.verdicts.push_back(std::move(verdict));
    }
    for (const auto& [path, wanted] : files_) {
      if (!conflicts_.contains(path)) merged.files.push_back(wanted.combined());
    }
    llvm::append_range(merged.conflicts, llvm::make_second_range(conflicts_));
    return merged;
  }

 private:
  void add(const Source& source, const EditedFile& file) {
    Wanted& wanted = files_[file.realPath];
    if (!wanted.first) wanted.first = &file;
    if (file.prologue) {
      if (!wanted.prologue) {
        wanted.prologue = file.prologue;
        wanted.prologueSource = &source;
      }
      if (wanted.prologue->isC != file.prologue->isC ||
          wanted.prologue->renamesNamespace != file.prologue->renamesNamespace) {
        disagree(file.realPath, *wanted.prologueSource, source);
      }
      wanted.prologue->declarations.insert(file.prologue->declarations.begin(), file.prologue->declarations.end());
      wanted.prologue->hiddenMacros.insert(file.prologue->hiddenMacros.begin(), file.prologue->hiddenMacros.end());
    }
    std::map<std::size_t, std::vector<Edit>> editsAt;
    for (const Edit& edit : file.edits) editsAt[edit.offset].push_back(edit);
    for (const auto& [offset, edits] : editsAt) {
      const auto& earlier = wanted.editsAt.insert({offset, {edits, &source}}).first->second;
      if (earlier.value != edits) disagree(file.realPath, *earlier.source, source);
    }
  }

  void add(const Source& source, Verdict verdict) {
    Claim<Verdict>& first =
        verdicts_.insert({{verdict.file, verdict.line, verdict.name}, {verdict, &source}}).first->second;
    const bool requested = first.value.requested || verdict.requested;
    if (first.value.memoizable != verdict.memoizable) {
      // The unit that passes a function over may leave its file unedited, and would be given the other's text.
      if (first.source != &source && !requested) disagree(verdict.file, *first.source, source);
      if (first.value.memoizable) first.value = std::move(verdict);
    }
    first.value.requested = requested;
  }

  void disagree(const std::string& file, const Source& first, const Source& second) {
    conflicts_.insert({file, {file, realPath(first.file, first.directory), realPath(second.file, second.directory)}});
  }

  std::map<std::string, Wanted> files_;
  std::map<std::tuple<std::string, unsigned, std::string>, Claim<Verdict>> verdicts_;
  std::map<std::string, Conflict> conflicts_;
};

}  // namespace

Merged merge(llvm::ArrayRef<Source> sources, llvm::ArrayRef<Outcome> outcomes) {
  Merger merger;
  for (const auto& [source, outcome] : llvm::zip_equal(sources, outcomes)) merger.add(source, outcome);
  return merger.finish();
}

}  // namespace memoize
