#include "driver/parse/Parse.h"

#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendActions.h"
#include "clang/Lex/Preprocessor.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "driver/Diagnostics.h"
#include "driver/Frontend.h"
#include "driver/parse/Build.h"
#include "driver/parse/GccDialect.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/VirtualFileSystem.h"
#include "support/Compat.h"
#include "support/Files.h"

namespace memoize {
namespace {

/// Hides those of another compiler's headers that Clang has too. Clang's own would pass on to them.
class FileSystem final : public llvm::vfs::ProxyFileSystem {
 public:
  // The physical one has a working directory of its own, so threads do not disturb each other.
  explicit FileSystem(std::string compilerHeaders)
      : ProxyFileSystem(llvm::vfs::createPhysicalFileSystem()), compilerHeaders_(std::move(compilerHeaders)) {}

  llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine& path) override {
    return ProxyFileSystem::status(shown(path.str()));
  }
  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(const llvm::Twine& path) override {
    return ProxyFileSystem::openFileForRead(shown(path.str()));
  }

 private:
  [[nodiscard]] std::string shown(const std::string& path) const {
    const bool isHidden =
        !compilerHeaders_.empty() && isInside(path, compilerHeaders_) &&
        llvm::sys::fs::exists(MEMOIZE_CLANG_RESOURCE_DIR "/include/" + relativePath(path, compilerHeaders_));
    return isHidden ? path + ".hidden" : path;
  }

  const std::string compilerHeaders_;
};

}  // namespace

ParsedUnit::ParsedUnit(const Source& source, bool colorDiagnostics, Replacements replacements)
    : directory_(source.directory),
      replacements_(std::move(replacements)),
      printer_(printerTo(errorStream_, colorDiagnostics)),
      compiler_(std::make_unique<clang::CompilerInstance>()) {
  errorStream_.enable_colors(colorDiagnostics);
  const auto files = llvm::makeIntrusiveRefCnt<FileSystem>(source.compilerHeaders);
  if (const std::error_code error = files->setCurrentWorkingDirectory(source.directory)) {
    errorStream_ << "error: cannot enter " << quoted(source.directory) << ": " << error.message() << "\n";
    return;
  }
  std::vector<std::string> arguments = source.flags;
  if (!source.compilerHeaders.empty()) {
    // GCC's omp.h gives the malloc attribute an argument, which Clang does not take.
    arguments.insert(arguments.end(), {"-idirafter", source.compilerHeaders, "-D__malloc__(...)=__malloc__"});
  }
  arguments.insert(arguments.end(), {"-w", source.file});
  const std::unique_ptr<clang::CompilerInvocation> invocation = invocationFor(arguments, *files, *printer_);
  if (!invocation) return;
  invocation->getFrontendOpts().DisableFree = false;
  invocation->getDependencyOutputOpts() = {};

  compiler_->getInvocation() = *invocation;
  compat::startCompiler(*compiler_, files, *printer_);
  const bool isForGcc = !source.compilerHeaders.empty();
  if (isForGcc) forgiver_ = forgiveGccAttributes(compiler_->getDiagnostics());
  replaceFiles();
  auto action = std::make_unique<clang::SyntaxOnlyAction>();
  if (!compiler_->createTarget() || !action->BeginSourceFile(*compiler_, compiler_->getFrontendOpts().Inputs[0]))
    return;
  action_ = std::move(action);
  clang::ASTContext& ast = compiler_->getASTContext();
  if (isForGcc) declareGccNames(compiler_->getPreprocessor());
  watchIncludes(compiler_->getPreprocessor(), includes_);
  watchForMarks(compiler_->getPreprocessor(), ast, unit_.scan);
  if (llvm::Error error = action_->Execute()) errorStream_ << "error: " << llvm::toString(std::move(error)) << "\n";
  if (compiler_->getDiagnostics().hasErrorOccurred()) return;

  unit_.ast = &ast;
  unit_.describeBuild = describerOfBuild(source);
  unit_.declarations = findDeclarations(ast);
  unit_.marks = attachMarks(ast, unit_.scan, unit_.declarations);
}

ParsedUnit::~ParsedUnit() {
  if (action_) action_->EndSourceFile();
}

bool ParsedUnit::isMacroAt(llvm::StringRef name, clang::SourceLocation location) const {
  const auto known = unit_.ast->Idents.find(name);
  return known != unit_.ast->Idents.end() &&
         compiler_->getPreprocessor().getMacroDefinitionAtLoc(known->second, location);
}

void ParsedUnit::replaceFiles() {
  // CMake makes system headers of the user's own when it precompiles them, which would hide their marks.
  for (const std::string& header : compiler_->getPreprocessorOpts().Includes) {
    if (!llvm::sys::path::filename(header).starts_with("cmake_pch.")) continue;
    const std::string path = realPath(header, directory_);
    const std::string text = llvm::expectedToOptional(readFile(path)).value_or("");
    std::string& shown = replacements_.try_emplace(path, Replacement{text, text}).first->second.text;
    if (const std::size_t at = shown.find(" system_header"); at != std::string::npos) {
      shown.replace(shown.rfind('#', at), 2, "//");
    }
  }
  for (const auto& [path, replacement] : replacements_) {
    if (const clang::OptionalFileEntryRef file = compiler_->getFileManager().getOptionalFileRef(path)) {
      compiler_->getSourceManager().overrideFileContents(*file, llvm::MemoryBufferRef(replacement.text, path));
    }
  }
}

std::vector<FileRead> ParsedUnit::filesRead() const {
  std::vector<FileRead> files;
  if (!action_) return files;
  const clang::SourceManager& sources = compiler_->getSourceManager();
  llvm::DenseSet<const clang::FileEntry*> seen;
  for (unsigned i = 1; i < sources.local_sloc_entry_size(); ++i) {
    const clang::SrcMgr::SLocEntry& entry = sources.getLocalSLocEntry(i);
    const clang::OptionalFileEntryRef file =
        entry.isFile() ? entry.getFile().getContentCache().OrigEntry : std::nullopt;
    if (!file || !seen.insert(&file->getFileEntry()).second) continue;
    const bool isUsers = !clang::SrcMgr::isSystem(entry.getFile().getFileCharacteristic());
    files.push_back({absolutePath(file->getNameAsRequested(), directory_),
                     isUsers ? sources.getFileManager().getCanonicalName(*file).str() : "",
                     originalOf(sources.getFileID(clang::SourceLocation::getFromRawEncoding(entry.getOffset()))),
                     file->getModificationTime()});
  }
  return files;
}

std::vector<std::pair<llvm::StringRef, unsigned>> ParsedUnit::groupsTaken() const {
  std::vector<std::pair<llvm::StringRef, unsigned>> groups;
  for (const clang::SourceLocation location : includes_.groupsTaken) {
    const clang::SourceManager& sources = compiler_->getSourceManager();
    const auto [id, offset] = sources.getDecomposedLoc(location);
    if (const clang::OptionalFileEntryRef file = sources.getFileEntryRefForID(id)) {
      groups.emplace_back(sources.getFileManager().getCanonicalName(*file), offset);
    }
  }
  return groups;
}

llvm::StringRef ParsedUnit::originalOf(clang::FileID file) const {
  const llvm::StringRef text = compiler_->getSourceManager().getBufferData(file);
  for (const auto& [path, replacement] : replacements_) {
    if (replacement.text.data() == text.data()) return replacement.original;
  }
  return text;
}

void ParsedUnit::reject(const std::string& message) {
  errors_ += message;
  unit_.ast = nullptr;
}

}  // namespace memoize
