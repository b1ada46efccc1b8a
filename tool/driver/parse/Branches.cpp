#include "driver/parse/Branches.h"

#include <optional>

#include "analysis/library/Library.h"
#include "driver/parse/Conditionals.h"
#include "driver/process/Overlay.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "support/Files.h"

namespace memoize {
namespace {

using llvm::StringRef;

constexpr StringRef kMarker = "#define memoize_branch_";
/// Each round can reveal headers that only the user's compiler includes.
constexpr int kMostRounds = 8;

/// Libraries that are installed, or that the analysis knows, keep Clang's view wherever they are found.
bool isUsers(const FileRead& file) {
  const auto isLibrary = [](StringRef directory) { return findFact(LibraryEntry::Namespace, directory) != nullptr; };
  return !file.realPath.empty() && !isInside(file.realPath, "/usr/include") &&
         llvm::none_of(llvm::split(file.realPath, '/'), isLibrary);
}

class Follower {
 public:
  Follower(const Source& source, const std::string& overlayLibrary) : source_(source), library_(overlayLibrary) {}

  /// Returns whether any of the unit's files is new.
  bool learnFiles(const ParsedUnit& parsed) {
    const std::size_t before = groups_.size();
    for (const FileRead& read : parsed.filesRead()) {
      if (!isUsers(read) || files_.contains(read.realPath)) continue;
      File& file = files_[read.realPath] = {read.text.str(), conditionalsIn(read.text), {}};
      for (const Chain& chain : file.chains) {
        for (std::size_t position = 0; position <= chain.groups.size(); ++position) {
          const Group group{&files_.find(read.realPath)->first, &chain, position};
          file.groupAt[group.directive().name] = groups_.size();
          groups_.push_back(group);
        }
      }
    }
    return groups_.size() > before;
  }

  /// Returns false if the compiler fails.
  llvm::Expected<bool> askCompiler() {
    std::vector<EditedFile> marked;
    for (const auto& [path, file] : files_) {
      if (file.chains.empty()) continue;
      std::vector<Edit>& edits = marked.emplace_back(EditedFile{path, {}, file.text, {}, {}}).edits;
      for (const auto& [offset, number] : file.groupAt) {
        edits.push_back({groups_[number].directive().end, 0, "\n" + kMarker.str() + std::to_string(number)});
      }
    }
    Overlay overlay;
    if (llvm::Error error = overlay.add(absolutePath(source_.file, source_.directory), marked)) return error;
    std::vector<std::string> command = source_.preprocessor;
    command.emplace_back("-dD");
    Environment environment = overlay.environment(library_);
    environment["CCACHE_DISABLE"] = "1";
    const auto output = llvm::expectedToOptional(captureOutput(command, source_.directory, environment));
    if (!output) return false;
    if (!overlay.unseen().empty()) return llvm::createStringError("it ignores LD_PRELOAD");

    passed_.clear();
    for (StringRef line : llvm::split(*output, '\n')) {
      std::size_t number = 0;
      if (line.consume_front(kMarker) && !line.consumeInteger(10, number) && number < groups_.size()) {
        passed_.push_back(number);
      }
    }
    return true;
  }

  /// The first group that only one of the two enters at that point, as "file:line". Empty if they agree.
  [[nodiscard]] std::string firstDifference(const ParsedUnit& parsed) const {
    const std::vector<std::size_t> ours = takenBy(parsed), theirs = takenByCompiler();
    const auto [our, their] = std::ranges::mismatch(ours, theirs);
    if (our == ours.end() && their == theirs.end()) return {};
    const Group& group = groups_[their == theirs.end() ? *our : our == ours.end() ? *their : std::min(*our, *their)];
    const std::size_t line = StringRef(files_.at(*group.path).text).take_front(group.directive().hash).count('\n') + 1;
    return llvm::formatv("{0}:{1}", relativePath(*group.path, source_.directory), line);
  }

  /// Forces each chain on which the two differ, if the compiler goes the same way every time. Returns whether any is
  /// new.
  bool forceChains(const ParsedUnit& parsed) {
    std::map<const Chain*, std::vector<std::size_t>> ours, theirs;
    std::map<const Chain*, std::size_t> visits;
    for (const std::size_t number : takenBy(parsed)) ours[groups_[number].chain].push_back(number);
    for (const std::size_t number : takenByCompiler()) theirs[groups_[number].chain].push_back(number);
    for (const std::size_t number : passed_) visits[groups_[number].chain] += groups_[number].isEnd() ? 1 : 0;

    const std::size_t before = forced_.size();
    for (const Group& end : llvm::make_filter_range(groups_, [](const Group& group) { return group.isEnd(); })) {
      const std::vector<std::size_t>& taken = theirs[end.chain];
      const bool isSteady = taken.empty() || (taken.size() == visits[end.chain] && llvm::all_equal(taken));
      if (visits[end.chain] == 0 || taken == ours[end.chain] || !isSteady || !forced_.insert(end.chain).second)
        continue;
      const std::string& text = files_.at(*end.path).text;
      Replacement& replacement = replacements.try_emplace(*end.path, Replacement{text, text}).first->second;
      force(replacement.text, *end.chain, taken.empty() ? end.position : groups_[taken.front()].position);
    }
    return forced_.size() > before;
  }

  Replacements replacements;

 private:
  struct File {
    std::string text;
    std::vector<Chain> chains;
    std::map<unsigned, std::size_t> groupAt;  ///< From the offset of a directive's name to its place in `groups_`.
  };
  /// A group of a chain, or at the position after the last, its end.
  struct Group {
    const std::string* path;
    const Chain* chain;
    std::size_t position;

    [[nodiscard]] bool isEnd() const { return position == chain->groups.size(); }
    [[nodiscard]] Conditional directive() const { return isEnd() ? chain->endif : chain->groups[position]; }
  };

  [[nodiscard]] std::vector<std::size_t> takenBy(const ParsedUnit& parsed) const {
    std::vector<std::size_t> taken;
    for (const auto& [path, offset] : parsed.groupsTaken()) {
      const auto file = files_.find(path);
      if (file == files_.end()) continue;
      // Forcing may have moved the name towards its "#".
      const auto group = file->second.groupAt.lower_bound(offset);
      if (group != file->second.groupAt.end()) taken.push_back(group->second);
    }
    return taken;
  }

  [[nodiscard]] std::vector<std::size_t> takenByCompiler() const {
    std::vector<std::size_t> taken = passed_;
    std::erase_if(taken, [&](std::size_t number) { return groups_[number].isEnd(); });
    return taken;
  }

  const Source& source_;
  const std::string& library_;
  std::map<std::string, File, std::less<>> files_;
  std::vector<Group> groups_;
  std::vector<std::size_t> passed_;  ///< The markers that the compiler printed.
  std::set<const Chain*> forced_;
};

}  // namespace

bool dependsOnCompiler(const ParsedUnit& parsed) {
  return llvm::any_of(parsed.filesRead(), [](const FileRead& file) {
    return isUsers(file) &&
           llvm::any_of(conditionalsIn(file.text), [](const Chain& chain) { return !chain.isNeutral; });
  });
}

std::shared_ptr<ParsedUnit> followCompiler(std::shared_ptr<ParsedUnit> first, const Source& source, bool color,
                                           const std::string& overlayLibrary) {
  const std::string compiler = quoted(source.preprocessor.front());
  Follower follower(source, overlayLibrary);
  std::shared_ptr<ParsedUnit> parsed = first;
  std::string firstDifference;
  for (int round = 1;; ++round) {
    llvm::Expected<bool> answered = follower.learnFiles(*parsed) ? follower.askCompiler() : true;
    if (!answered) {
      parsed->reject(llvm::formatv("{0}: error: cannot tell which preprocessor branches {1} takes: {2}\n", source.file,
                                   compiler, toString(answered.takeError())));
      return parsed;
    }
    if (!*answered && round == 1) return first;
    const std::string difference = follower.firstDifference(*parsed);
    if (difference.empty() && *answered) break;
    if (round == 1) firstDifference = difference;
    if (!*answered || round == kMostRounds || !follower.forceChains(*parsed)) {
      parsed->reject(
          llvm::formatv("{0}: error: {1} takes other preprocessor branches than Clang, and they cannot be "
                        "checked because they change from one inclusion to the next\n",
                        difference, compiler));
      return parsed;
    }
    parsed = std::make_shared<ParsedUnit>(source, color, follower.replacements);
  }
  if (parsed != first && !parsed->unit()) {
    parsed->reject(
        llvm::formatv("{0}: note: from here on {1} takes other preprocessor branches than Clang, and those "
                      "are what is checked; a library's headers are exempt if -isystem finds them\n",
                      firstDifference, compiler));
  }
  return parsed;
}

}  // namespace memoize
