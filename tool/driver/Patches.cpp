#include "driver/Patches.h"

#include <map>

#include "analysis/ast/Spots.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Stmt.h"
#include "clang/Basic/FileManager.h"
#include "clang/Basic/SourceManager.h"
#include "diagnostics/Guards.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"
#include "rewrite/Rewrite.h"
#include "support/Archive.h"
#include "support/Files.h"

namespace memoize {
namespace {

using clang::FileID;
using clang::SourceLocation;

std::string realPathOf(FileID file, const clang::SourceManager& sources) {
  return sources.getFileManager().getCanonicalName(*sources.getFileEntryRefForID(file)).str();
}

/// Builds the request to one unit.
class Patcher {
 public:
  explicit Patcher(const AstUnit& unit) : unit_(unit), sources_(unit.ast->getSourceManager()) {
    request_.unit = realPathOf(sources_.getMainFileID(), sources_);
  }

  void add(const EffectGuard& guard) {
    const auto [file, offset] = positionOf(guard.addition);
    patchOf(file).wraps.push_back(wrapFor(guard.addition, offset, guard.isProper() ? describeForReport(guard) : ""));
    relyOn(guard.addition);
  }

  void add(const SuppliedState& state) {
    std::vector<Addition> additions = state.marks;
    if (state.publication) additions.push_back(*state.publication);
    for (const Addition& addition : additions) {
      const auto [file, offset] = positionOf(addition);
      const unsigned line = sources_.getPresumedLineNumber(SourceLocation::getFromRawEncoding(addition.at.location));
      patchOf(file).wraps.push_back(wrapFor(addition, offset, line, state));
    }
    const bool isShared = state.linkage == SuppliedState::Shared;
    FilePatch& owner = patchOf(isShared ? positionOf(*state.publication).first : sources_.getMainFileID());
    if (llvm::any_of(state.slices, [](const SuppliedState::Slice& slice) { return !slice.type.empty(); }))
      owner.prologue.hasOnlyGuards = false;
    if (isShared) {
      owner.prologue.declarations.insert(definitionOf(state));
      return relyOn(*state.publication);
    }
    owner.prologue.declarations.insert(declarationOf(state.symbol, state.linkage));
    owner.epilogue.insert(hidingMacros(definitionOf(state) + "\n", macrosAmong(wordsIn(definitionOf(state)))));
    if (state.linkage == SuppliedState::External) request_.symbols.push_back(state.symbol);
  }

  /// Adds the state that shows an object to have the guards, if it has any.
  void addToken(const std::string& identity) {
    if (reliedOn_.empty()) return;
    const std::string token =
        "memoize_state_" + llvm::utohexstr(llvm::xxh3_64bits(identity + serialise(reliedOn_)), true, 16);
    FilePatch& main = patchOf(sources_.getMainFileID());
    main.prologue.declarations.insert(declarationOf(token, SuppliedState::External));
    main.epilogue.insert(definitionOfToken(token) + "\n");
    request_.symbols.push_back(token);
  }

  [[nodiscard]] bool hasGuardsInMainFile() const { return hasGuardsInMainFile_; }

  Request finish() {
    for (auto& [path, patch] : patches_) request_.patches.push_back(std::move(patch));
    return std::move(request_);
  }

 private:
  [[nodiscard]] std::pair<FileID, unsigned> positionOf(const Addition& addition) const {
    return sources_.getDecomposedLoc(SourceLocation::getFromRawEncoding(addition.at.location));
  }

  void relyOn(const Addition& addition) {
    const auto [file, offset] = positionOf(addition);
    reliedOn_.insert(serialise(patchOf(file).hash, offset, addition.kind));
    hasGuardsInMainFile_ |= file == sources_.getMainFileID();
  }

  [[nodiscard]] std::set<std::string> macrosAmong(llvm::ArrayRef<llvm::StringRef> words) const {
    std::set<std::string> macros;
    for (const llvm::StringRef word : words) {
      const auto known = unit_.ast->Idents.find(word);
      if (known != unit_.ast->Idents.end() && known->second->hadMacroDefinition()) macros.insert(word.str());
    }
    return macros;
  }

  FilePatch& patchOf(FileID file) {
    const auto [entry, added] = patches_.try_emplace(realPathOf(file, sources_));
    FilePatch& patch = entry->second;
    if (!added) return patch;
    const SourceLocation start = sources_.getLocForStartOfFile(file);
    patch.realPath = entry->first;
    patch.spelledPath = sources_.getPresumedLoc(start, false).getFilename();
    // Clang may have read other conditions than the file has.
    patch.hash = llvm::xxh3_64bits(llvm::expectedToOptional(readFile(patch.realPath)).value_or(""));
    patch.prologue = {!unit_.ast->getLangOpts().CPlusPlus, usesOurNamespace(unit_), macrosAmong(runtimeWords()), true};
    addHeadersAround(start, sources_, request_.headers);
    return patch;
  }

  const AstUnit& unit_;
  const clang::SourceManager& sources_;
  Request request_;
  std::map<std::string, FilePatch> patches_;
  std::set<std::string> reliedOn_;
  bool hasGuardsInMainFile_ = false;
};

}  // namespace

std::vector<Request> requestsOf(Plan& plan, const Mark& mark, Linker& linker) {
  std::map<const clang::ASTContext*, Patcher> patchers;
  const auto patcherOf = [&](Site site) -> Patcher& {
    return patchers.try_emplace(site.unit, linker.unitOf(*site.unit)).first->second;
  };
  for (const EffectGuard& guard : plan.guards) patcherOf(guard.addition.at).add(guard);
  for (const SuppliedState& state : plan.states) patcherOf(state.site).add(state);

  const clang::ASTContext& home = mark.function->getASTContext();
  const clang::SourceManager& sources = home.getSourceManager();
  std::vector<Request> requests;
  for (auto& [unit, patcher] : patchers) {
    // An intercept in the main file is compiled together with its unit's guards.
    if (unit != &home || (patcher.hasGuardsInMainFile() && !isInMainFile(*mark.function)))
      patcher.addToken(linker.identityOf(*unit));
    Request& request = requests.emplace_back(patcher.finish());
    request.asker = realPathOf(sources.getFileID(mark.function->getBody()->getBeginLoc()), sources);
    if (mark.isRequested) request.marked = plan.name;
    for (const std::string& symbol : request.symbols)
      plan.needs.push_back({symbol, llvm::sys::path::filename(request.unit).str()});
  }
  llvm::sort(plan.needs);
  llvm::sort(requests, [](const Request& a, const Request& b) { return a.unit < b.unit; });
  return requests;
}

void addHeadersAround(SourceLocation location, const clang::SourceManager& sources, std::set<std::string>& names) {
  for (; location.isValid(); location = sources.getIncludeLoc(sources.getFileID(location))) {
    const clang::OptionalFileEntryRef file = sources.getFileEntryRefForID(sources.getFileID(location));
    if (file && !sources.isWrittenInMainFile(location)) names.insert(llvm::sys::path::filename(file->getName()).str());
  }
}

bool usesOurNamespace(const AstUnit& unit) {
  const bool includesRuntime = unit.ast->Idents.find("memoize_table") != unit.ast->Idents.end();
  return unit.ast->getLangOpts().CPlusPlus &&
         llvm::any_of(unit.declarations.written, [&](const clang::NamedDecl* declaration) {
           return declaration->getIdentifier() && declaration->getName() == "memoize" &&
                  !(includesRuntime && isa<clang::NamespaceDecl>(declaration));
         });
}

}  // namespace memoize
