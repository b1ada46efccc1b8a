#include "driver/Frontend.h"

#include "clang/Frontend/CompilerInstance.h"
#include "clang/Serialization/ASTReader.h"
#include "support/Compat.h"
#include "support/Files.h"

#include MEMOIZE_CREATE_INVOCATION_HEADER

namespace memoize {

std::unique_ptr<clang::CompilerInvocation> invocationFor(llvm::ArrayRef<std::string> flags,
                                                         llvm::vfs::FileSystem& files,
                                                         clang::DiagnosticConsumer& consumer) {
  std::vector<const char*> arguments;
  for (const std::string& flag : flags) arguments.push_back(flag.c_str());
  arguments.insert(arguments.end(), {"-resource-dir", MEMOIZE_CLANG_RESOURCE_DIR});
  clang::CompilerInstance driver;
  driver.getDiagnosticOpts().IgnoreWarnings = true;
  compat::startCompiler(driver, &files, consumer);
  clang::CreateInvocationOptions options;
  options.Diags = &driver.getDiagnostics();
  options.VFS = &files;
  std::unique_ptr<clang::CompilerInvocation> invocation = clang::createInvocation(arguments, options);
  return options.Diags->hasErrorOccurred() ? nullptr : std::move(invocation);
}

bool clangAccepts(std::vector<std::string> flags) {
  flags.emplace_back("-");
  clang::IgnoringDiagConsumer silence;
  return invocationFor(flags, *llvm::vfs::getRealFileSystem(), silence) != nullptr;
}

std::string headerOfPrecompiled(const std::string& path) {
  clang::IgnoringDiagConsumer silence;
  clang::CompilerInstance compiler;
  compat::startCompiler(compiler, llvm::vfs::getRealFileSystem(), silence);
  const std::string header = clang::ASTReader::getOriginalSourceFile(
      path, compiler.getFileManager(), clang::RawPCHContainerReader(), compiler.getDiagnostics());
  return header.empty() ? "" : realPath(header, ".");
}

}  // namespace memoize
