// All that differs between LLVM 19 and 22. The functions are templates so that this file needs no header of Clang's.
#pragma once

#include <array>
#include <memory>

#include "llvm/ADT/IntrusiveRefCntPtr.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Option/OptTable.h"

namespace clang::driver {}

namespace memoize::compat {

using OptionInfo = llvm::opt::OptTable::Info;

#if LLVM_VERSION_MAJOR >= 22

#define MEMOIZE_DRIVER_OPTIONS_HEADER "clang/Options/Options.h"
#define MEMOIZE_CREATE_INVOCATION_HEADER "clang/Driver/CreateInvocationFromArgs.h"
namespace driver = clang;

auto onExit(auto action) { return llvm::scope_exit(std::move(action)); }

template <class Options>
using DiagnosticOptionsOwner = std::unique_ptr<Options>;
auto& passed(const auto& diagnosticOptions) { return *diagnosticOptions; }

void startCompiler(auto& compiler, const auto& files, auto& consumer) {
  compiler.setVirtualFileSystem(files);
  compiler.createDiagnostics(&consumer, /*ShouldOwnClient=*/false);
  compiler.createFileManager();
  compiler.createSourceManager();
}

template <class Printer>
Printer clausePrinter(llvm::raw_ostream& out, const auto& policy) {
  return {out, policy, /*OpenMPVersion=*/51};
}

/// It must outlive the table that is made from it.
struct OptionNames {
  OptionInfo add(llvm::StringLiteral name) {
    if (size + name.size() >= sizeof text) llvm::report_fatal_error("a command has too many options");
    OptionInfo info = {};
    info.PrefixesOffset = name.empty() ? 0 : name.starts_with("--") ? 3 : 1;
    info.PrefixedNameOffset = size;
    size += name.size() + 1;
    llvm::copy(name, text + info.PrefixedNameOffset.value());
    return info;
  }

  char text[2048] = "\0-\0--";
  unsigned size = sizeof "\0-\0--";
  const llvm::StringTable strings = text;
  const std::array<llvm::StringTable::Offset, 5> prefixes = {0, 1, 1, 1, 3};  ///< Lists, each after its length.
};

struct OptionTable : llvm::opt::GenericOptTable {
  OptionTable(const OptionNames& names, llvm::ArrayRef<Info> infos)
      : GenericOptTable(names.strings, names.prefixes, infos) {}
};

#else

#define MEMOIZE_DRIVER_OPTIONS_HEADER "clang/Driver/Options.h"
#define MEMOIZE_CREATE_INVOCATION_HEADER "clang/Frontend/Utils.h"
namespace driver = clang::driver;

auto onExit(auto action) { return llvm::make_scope_exit(std::move(action)); }

template <class Options>
using DiagnosticOptionsOwner = llvm::IntrusiveRefCntPtr<Options>;
auto* passed(const auto& diagnosticOptions) { return diagnosticOptions.get(); }

void startCompiler(auto& compiler, const auto& files, auto& consumer) {
  compiler.createDiagnostics(&consumer, /*ShouldOwnClient=*/false);
  compiler.createSourceManager(*compiler.createFileManager(files));
}

template <class Printer>
Printer clausePrinter(llvm::raw_ostream& out, const auto& policy) {
  return {out, policy};
}

struct OptionNames {
  [[nodiscard]] OptionInfo add(llvm::StringLiteral name) const {
    const auto prefix = llvm::ArrayRef(prefixes).slice(name.starts_with("--") ? 1 : 0, name.empty() ? 0 : 1);
    return {prefix, name, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}};
  }

  const std::array<llvm::StringLiteral, 2> prefixes = {"-", "--"};
};

struct OptionTable : llvm::opt::GenericOptTable {
  OptionTable(const OptionNames& /*names*/, llvm::ArrayRef<Info> infos) : GenericOptTable(infos) {}
};

#endif

}  // namespace memoize::compat
