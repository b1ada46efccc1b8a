#include "driver/parse/Includes.h"

#include "clang/Lex/HeaderSearch.h"
#include "clang/Lex/HeaderSearchOptions.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/Support/Path.h"
#include "support/Files.h"

namespace memoize {
namespace {

using namespace clang;

class Watcher final : public PPCallbacks {
 public:
  Watcher(Preprocessor& preprocessor, Includes& includes)
      : search_(preprocessor.getHeaderSearchInfo()), sources_(preprocessor.getSourceManager()), includes_(includes) {
    addUserFile(*sources_.getFileEntryRefForID(sources_.getMainFileID()));
  }

  void InclusionDirective(SourceLocation hash, const Token& /*directive*/, StringRef name, bool /*isAngled*/,
                          CharSourceRange /*range*/, OptionalFileEntryRef file, StringRef /*searchPath*/,
                          StringRef /*relativePath*/, const Module* /*module*/, bool /*imported*/,
                          SrcMgr::CharacteristicKind kind) override {
    if (file && !SrcMgr::isSystem(kind)) addUserFile(*file);
    addCandidates(hash, name);
  }
  void HasInclude(SourceLocation at, StringRef name, bool /*isAngled*/, OptionalFileEntryRef /*file*/,
                  SrcMgr::CharacteristicKind /*kind*/) override {
    addCandidates(sources_.getExpansionLoc(at), name);
  }

  void If(SourceLocation at, SourceRange /*condition*/, ConditionValueKind value) override {
    note(at, at, value == CVK_True);
  }
  void Ifdef(SourceLocation at, const Token& /*name*/, const MacroDefinition& macro) override {
    note(at, at, static_cast<bool>(macro));
  }
  void Ifndef(SourceLocation at, const Token& /*name*/, const MacroDefinition& macro) override { note(at, at, !macro); }
  void Elif(SourceLocation at, SourceRange /*condition*/, ConditionValueKind value, SourceLocation chain) override {
    note(at, chain, value == CVK_True);
  }
  using PPCallbacks::Elifdef;
  using PPCallbacks::Elifndef;
  void Elifdef(SourceLocation at, const Token& /*name*/, const MacroDefinition& macro) override {
    note(at, open_.back(), static_cast<bool>(macro));
  }
  void Elifndef(SourceLocation at, const Token& /*name*/, const MacroDefinition& macro) override {
    note(at, open_.back(), !macro);
  }
  void Else(SourceLocation at, SourceLocation chain) override { note(at, chain, !decided_.contains(chain)); }
  void Endif(SourceLocation /*at*/, SourceLocation chain) override {
    if (open_.back() == chain) open_.pop_back();
  }

 private:
  void note(SourceLocation directive, SourceLocation chain, bool isTaken) {
    if (directive == chain) open_.push_back(chain);
    if (!isTaken) return;
    decided_.insert(chain);
    includes_.groupsTaken.push_back(directive);
  }

  void addUserFile(FileEntryRef file) {
    if (names_.insert(file.getNameAsRequested()).second) {
      includes_.userFilesAsNamed.push_back(file.getNameAsRequested().str());
    }
  }

  void addCandidates(SourceLocation at, StringRef name) {
    if (sources_.isInSystemHeader(at)) return;
    const OptionalFileEntryRef includer = sources_.getFileEntryRefForID(sources_.getFileID(at));
    includes_.candidates.insert(absolutePath(name, includer ? includer->getDir().getName() : "."));
    for (const DirectoryLookup& directory : search_.search_dir_range()) {
      includes_.candidates.insert(absolutePath(name, directory.getName()));
    }
  }

  HeaderSearch& search_;
  const SourceManager& sources_;
  Includes& includes_;
  llvm::StringSet<> names_;
  std::vector<SourceLocation> open_ = {SourceLocation()};
  llvm::DenseSet<SourceLocation> decided_;
};

}  // namespace

void watchIncludes(Preprocessor& preprocessor, Includes& includes) {
  // A directory that does not exist yet is left out of the search, and may hold any header once it does.
  for (const HeaderSearchOptions::Entry& entry : preprocessor.getHeaderSearchInfo().getHeaderSearchOpts().UserEntries) {
    includes.candidates.insert(entry.Path);
  }
  preprocessor.addPPCallbacks(std::make_unique<Watcher>(preprocessor, includes));
}

}  // namespace memoize
