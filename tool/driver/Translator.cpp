#include "driver/Translator.h"

#include "driver/Frontend.h"
#include "driver/process/Process.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/TargetParser/Triple.h"
#include "support/Files.h"

namespace memoize {
namespace {

/// The machine in a cross compiler's name, such as aarch64-linux-gnu-g++-12, or nothing.
llvm::StringRef targetOf(llvm::StringRef compiler) {
  const llvm::StringRef name = llvm::sys::path::filename(compiler);
  for (const char* driver : {"-gcc", "-g++", "-clang", "-cc", "-c++"}) {
    const llvm::StringRef prefix = name.rsplit(driver).first;
    if (prefix != name && llvm::Triple(prefix).getArch() != llvm::Triple::UnknownArch) return prefix;
  }
  return "";
}

/// `flags` followed by those of `options` that Clang accepts.
Arguments keepAccepted(Arguments flags, llvm::ArrayRef<Arguments> options) {
  const auto tryAdding = [&flags](llvm::ArrayRef<Arguments> added) {
    Arguments longer = flags;
    for (const Arguments& option : added) llvm::append_range(longer, option);
    const bool accepted = clangAccepts(longer);
    if (accepted) flags = std::move(longer);
    return accepted;
  };
  if (!options.empty() && !tryAdding(options)) {
    for (const Arguments& option : options) tryAdding(option);
  }
  return flags;
}

}  // namespace

Translator::Compiler Translator::findCompiler(const CompilerCommand& command) {
  if (llvm::sys::path::filename(command.compiler).contains("clang")) return {command.compiler, ""};
  // A database may come from a machine with other compilers.
  for (const std::string& program : {command.compiler, std::string("gcc")}) {
    const auto answer =
        llvm::expectedToOptional(captureOutput({program, "-print-file-name=include"}, command.directory));
    if (answer) return {program, answer->starts_with('/') ? llvm::StringRef(*answer).rtrim().str() : ""};
  }
  return {command.compiler, ""};
}

Source Translator::translate(const CompilerCommand& command, const Unit& unit) {
  // The real compiler decides what is worth a warning. This also admits the old C and C++ that only Clang rejects.
  Arguments language = {unit.isCxx() ? "clang++" : "clang", "-x", unit.language, "-Wno-everything",
                        "-Qunused-arguments"};
  if (const llvm::StringRef target = targetOf(command.compiler); !target.empty()) {
    language.push_back("--target=" + target.str());
  }
  if (std::string standard = standardFor(command, unit); !standard.empty()) language.push_back(std::move(standard));

  const auto [known, isNew] = accepted_.try_emplace({language, command.dialectOptions});
  if (isNew) known->second = keepAccepted(language, command.dialectOptions);

  Source source = {command.directory, unit.file, known->second};
  if (!command.precompiledHeader.empty()) {
    const std::string header = headerOfPrecompiled(absolutePath(command.precompiledHeader, command.directory));
    if (!header.empty() && !forcesInclusionOf(command, header)) {
      source.flags.insert(source.flags.end(), {"-Xclang", "-include", "-Xclang", header});
    }
  }
  llvm::append_range(source.flags, command.preprocessorFlags);
  source.preprocessor = preprocessorFor(command, unit);
  for (Arguments* words : {&source.flags, &source.preprocessor})
    words->insert(words->end(), {"-isystem", runtimeIncludes_});

  auto [entry, isUnknown] = compilers_.try_emplace(command.compiler);
  if (isUnknown) entry->second = findCompiler(command);
  const Compiler& compiler = entry->second;
  source.preprocessor.front() = compiler.program;
  source.compilerHeaders = compiler.headers;
  source.arithmetic = {compiler.program, unit.isCxx() ? "-xc++" : "-xc"};
  if (std::string standard = standardFor(command, unit); !standard.empty())
    source.arithmetic.push_back(std::move(standard));
  llvm::append_range(source.arithmetic, command.arithmeticOptions);
  return source;
}

}  // namespace memoize
