#include "driver/Frontend.h"

#include <memory>

#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendActions.h"
#include "clang/Frontend/Utils.h"
#include "llvm/Support/VirtualFileSystem.h"

namespace memoize {
namespace {

/// Null if Clang rejects the flags.
std::shared_ptr<clang::CompilerInvocation> invocationFor(llvm::ArrayRef<std::string> flags, const std::string& file,
                                                         llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> files) {
  std::vector<const char*> arguments;
  for (const std::string& flag : flags) arguments.push_back(flag.c_str());
  arguments.insert(arguments.end(), {"-resource-dir", MEMOIZE_CLANG_RESOURCE_DIR, file.c_str()});

  clang::CreateInvocationOptions options;
  options.Diags =
      clang::CompilerInstance::createDiagnostics(new clang::DiagnosticOptions, new clang::IgnoringDiagConsumer);
  options.VFS = std::move(files);
  std::shared_ptr<clang::CompilerInvocation> invocation = clang::createInvocation(arguments, options);
  return options.Diags->hasErrorOccurred() ? nullptr : invocation;
}

}  // namespace

bool clangAccepts(llvm::ArrayRef<std::string> flags) {
  return invocationFor(flags, "-", llvm::vfs::getRealFileSystem()) != nullptr;
}

std::vector<std::string> userFilesOf(const Source& source) {
  // This file system has a working directory of its own, so threads do not disturb each other.
  const llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> files = llvm::vfs::createPhysicalFileSystem();
  if (files->setCurrentWorkingDirectory(source.directory)) return {source.file};
  std::shared_ptr<clang::CompilerInvocation> invocation = invocationFor(source.flags, source.file, files);
  if (!invocation) return {source.file};
  invocation->getFrontendOpts().DisableFree = false;

  clang::CompilerInstance compiler;
  compiler.setInvocation(std::move(invocation));
  compiler.createDiagnostics(new clang::IgnoringDiagConsumer);
  compiler.createFileManager(files);
  const auto collector = std::make_shared<clang::DependencyCollector>();
  compiler.addDependencyCollector(collector);
  clang::PreprocessOnlyAction preprocess;
  compiler.ExecuteAction(preprocess);
  return collector->getDependencies().vec();
}

}  // namespace memoize
