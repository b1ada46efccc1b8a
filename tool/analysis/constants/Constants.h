// Finds the globals that are not declared const but that nothing changes, such as most tables of coefficients, and
// those that are even the same in every run.
#pragma once

#include "analysis/lower/Lower.h"
#include "llvm/ADT/SetVector.h"

namespace memoize {

class Constants {
 public:
  explicit Constants(Linker& linker)
      : program_(linker, /*followsExits=*/true),
        summaries_(program_),
        finishing_(linker),
        finishingSummaries_(finishing_) {}

  /// Whether only its own unit can name the variable, and no code there writes it or lets its address escape.
  bool isEffectivelyConst(const clang::VarDecl& variable);

  /// Whether the variable keeps its value, and that follows from code in sight, and so is the same in every run.
  /// What a library keeps out of sight is taken to be.
  bool isFixedByCode(const clang::VarDecl& variable);

 private:
  struct Uses {
    llvm::DenseMap<std::uint32_t, llvm::SetVector<FunctionId>> functions;       ///< That name each global.
    llvm::DenseMap<std::uint32_t, std::vector<const clang::VarDecl*>> holders;  ///< That start out pointing to it.
    llvm::DenseSet<std::uint32_t> usedUnseen;
  };

  const Uses& usesIn(const clang::ASTContext& unit);
  bool isComputedFromConstants(const clang::VarDecl& definition);
  bool mayChange(FunctionId function, std::uint32_t global, const llvm::SetVector<std::uint32_t>& ways);

  LoweredProgram program_;
  Summaries summaries_;
  LoweredProgram finishing_;  ///< Of the runs that do not end the program.
  Summaries finishingSummaries_;
  std::map<const clang::ASTContext*, Uses> uses_;
  llvm::DenseMap<std::uint32_t, bool> verdicts_, fixed_;
};

}  // namespace memoize
