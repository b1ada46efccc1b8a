#include "driver/Parse.h"

#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendActions.h"
#include "clang/Frontend/TextDiagnosticPrinter.h"
#include "clang/Frontend/Utils.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/Support/VirtualFileSystem.h"

namespace memoize {

ParsedUnit::ParsedUnit(const Source& source, bool colorDiagnostics)
    : compiler_(std::make_unique<clang::CompilerInstance>()) {
  errorStream_.enable_colors(colorDiagnostics);
  // This file system has a working directory of its own, so threads do not disturb each other.
  const llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> files = llvm::vfs::createPhysicalFileSystem();
  if (const std::error_code error = files->setCurrentWorkingDirectory(source.directory)) {
    errorStream_ << "error: cannot enter " << quoted(source.directory) << ": " << error.message() << "\n";
    return;
  }
  std::vector<const char*> arguments;
  for (const std::string& flag : source.flags) arguments.push_back(flag.c_str());
  arguments.insert(arguments.end(), {"-w", "-resource-dir", MEMOIZE_CLANG_RESOURCE_DIR, source.file.c_str()});

  const auto options = llvm::makeIntrusiveRefCnt<clang::DiagnosticOptions>();
  options->ShowColors = colorDiagnostics;
  options->IgnoreWarnings = true;
  clang::CreateInvocationOptions driver;
  driver.Diags = clang::CompilerInstance::createDiagnostics(
      options.get(), new clang::TextDiagnosticPrinter(errorStream_, options.get()));
  driver.VFS = files;
  std::shared_ptr<clang::CompilerInvocation> invocation = clang::createInvocation(arguments, driver);
  if (!invocation || driver.Diags->hasErrorOccurred()) return;
  invocation->getFrontendOpts().DisableFree = false;
  invocation->getDependencyOutputOpts() = {};

  compiler_->setInvocation(std::move(invocation));
  compiler_->createDiagnostics(new clang::TextDiagnosticPrinter(errorStream_, options.get()));
  compiler_->createFileManager(files);
  auto action = std::make_unique<clang::SyntaxOnlyAction>();
  if (!compiler_->createTarget() || !action->BeginSourceFile(*compiler_, compiler_->getFrontendOpts().Inputs[0]))
    return;
  action_ = std::move(action);
  clang::ASTContext& ast = compiler_->getASTContext();
  watchForMarks(compiler_->getPreprocessor(), ast, unit_.scan);
  if (llvm::Error error = action_->Execute()) errorStream_ << "error: " << llvm::toString(std::move(error)) << "\n";
  if (compiler_->getDiagnostics().hasErrorOccurred()) return;

  unit_.ast = &ast;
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

std::vector<std::string> ParsedUnit::userFiles() const {
  std::vector<std::string> paths;
  const clang::SourceManager& sources = compiler_->getSourceManager();
  for (unsigned i = 0; i < sources.local_sloc_entry_size(); ++i) {
    const clang::SrcMgr::SLocEntry& entry = sources.getLocalSLocEntry(i);
    if (!entry.isFile() || clang::SrcMgr::isSystem(entry.getFile().getFileCharacteristic())) continue;
    if (const clang::OptionalFileEntryRef file = entry.getFile().getContentCache().OrigEntry) {
      paths.push_back(sources.getFileManager().getCanonicalName(*file).str());
    }
  }
  return paths;
}

}  // namespace memoize
