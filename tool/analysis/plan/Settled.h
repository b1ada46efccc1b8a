// Finds the globals that are not declared const but that nothing changes, such as most tables of coefficients.
#pragma once

#include "analysis/WholeProgram.h"
#include "llvm/ADT/SetVector.h"

namespace memoize {

class SettledGlobals {
 public:
  explicit SettledGlobals(Linker& linker) : program_(linker, /*followsExits=*/true), summaries_(program_) {}

  /// Whether only its own unit can name the variable, and no code there writes it or lets its address escape.
  bool isSettled(const clang::VarDecl& variable);

 private:
  struct Uses {
    llvm::DenseMap<std::uint32_t, llvm::SetVector<FunctionId>> functions;       ///< That name each global.
    llvm::DenseMap<std::uint32_t, std::vector<const clang::VarDecl*>> holders;  ///< That start out pointing to it.
    llvm::DenseSet<std::uint32_t> usedUnseen;
  };

  const Uses& usesIn(const clang::ASTContext& unit);
  bool mayChange(FunctionId function, std::uint32_t global, const llvm::SetVector<std::uint32_t>& ways);

  WholeProgram program_;
  Summaries summaries_;
  std::map<const clang::ASTContext*, Uses> uses_;
  llvm::DenseMap<std::uint32_t, bool> verdicts_;
};

}  // namespace memoize
