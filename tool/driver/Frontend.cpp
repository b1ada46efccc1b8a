#include "driver/Frontend.h"

#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/Utils.h"
#include "clang/Serialization/ASTReader.h"
#include "support/Files.h"

namespace memoize {
namespace {

auto silentDiagnostics() {
  return clang::CompilerInstance::createDiagnostics(new clang::DiagnosticOptions, new clang::IgnoringDiagConsumer);
}

}  // namespace

bool clangAccepts(llvm::ArrayRef<std::string> flags) {
  std::vector<const char*> arguments;
  for (const std::string& flag : flags) arguments.push_back(flag.c_str());
  arguments.insert(arguments.end(), {"-resource-dir", MEMOIZE_CLANG_RESOURCE_DIR, "-"});
  clang::CreateInvocationOptions options;
  options.Diags = silentDiagnostics();
  return clang::createInvocation(arguments, options) && !options.Diags->hasErrorOccurred();
}

std::string headerOfPrecompiled(const std::string& path) {
  clang::FileManager files({});
  const std::string header =
      clang::ASTReader::getOriginalSourceFile(path, files, clang::RawPCHContainerReader(), *silentDiagnostics());
  return header.empty() ? "" : realPath(header, ".");
}

}  // namespace memoize
