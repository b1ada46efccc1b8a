// Proves that a global keeps its value, as most tables of coefficients do, and finds those that are even the same in
// every thread and in every run.
//
// A global that is not declared const keeps its value if every reference to it is accounted for: it reads a number
// there and then, or it is in code whose summary neither writes the global nor lets its address escape.
#pragma once

#include "analysis/ast/References.h"
#include "analysis/lower/Lower.h"
#include "llvm/ADT/SetVector.h"

namespace memoize {

class Constants {
 public:
  explicit Constants(Linker& linker)
      : program_(linker, WholeProgram::Purpose::Escapes),
        summaries_(program_),
        finishing_(linker),
        finishingSummaries_(finishing_) {}

  /// Whether nothing changes the variable, or the memory that it owns, once its initialiser has finished.
  bool keepsValue(const clang::VarDecl& variable);

  /// Whether only its own unit can name the variable, and no code there writes it or lets its address escape.
  bool isEffectivelyConst(const clang::VarDecl& variable);

  /// Whether the variable keeps its value, and that follows from code in sight, and so is the same in every run.
  /// What a library keeps out of sight is taken to be.
  bool isFixedByCode(const clang::VarDecl& variable);

  /// False only for a thread-local variable whose first use in a thread runs code such that it may matter in which
  /// thread, or when. No key may read that variable, and no hit may skip its use.
  bool startsAlikeInAllThreads(const clang::VarDecl& variable);

  /// The functions that may do more than read a number in the variable. Empty unless only its own unit can name it, it
  /// owns all that it points to, and no pointer to any of that outlives the function that takes it.
  std::optional<std::vector<FunctionId>> usersInSight(const clang::VarDecl& variable);
  /// All that name it. Empty if anything but a function does.
  std::optional<std::vector<const clang::FunctionDecl*>> functionsThatName(const clang::VarDecl& variable);

  // Those ids are this program's, whose bodies leave nothing out.
  LoweredProgram& program() { return program_; }
  Summaries& summaries() { return summaries_; }

 private:
  using Globals = llvm::SetVector<std::uint32_t>;

  struct Uses {
    llvm::DenseMap<std::uint32_t, llvm::SetVector<FunctionId>> functions;       ///< That may do more than read it.
    llvm::DenseMap<std::uint32_t, std::vector<const clang::VarDecl*>> holders;  ///< That start out pointing to it.
    llvm::DenseSet<std::uint32_t> unaccounted;                                  ///< Some reference to it is in neither.
    References references;
  };

  const Uses& usesIn(const clang::ASTContext& unit);
  bool account(const clang::VarDecl& variable, const VariableReference& reference, Uses& uses);
  bool hasOnlyKnownUses(const clang::VarDecl& variable, const Uses& uses);
  bool mayChange(FunctionId function, std::uint32_t global, const Globals& ways);
  bool sharesMemory(FunctionId function, Object whole);
  bool startsWithOwnMemory(const clang::VarDecl& variable);
  bool isConstructedInPrivate(const clang::VarDecl& variable);
  bool isDestroyedInPrivate(const clang::VarDecl& variable);
  bool isComputedFromConstants(const clang::VarDecl& definition);
  bool startsQuietly(const clang::VarDecl& definition);

  LoweredProgram program_;
  Summaries summaries_;
  LoweredProgram finishing_;  ///< Of the runs that do not end the program.
  Summaries finishingSummaries_;
  std::map<const clang::ASTContext*, Uses> uses_;
  std::map<const clang::ASTContext*, bool> threadsStartQuietly_;
  llvm::DenseMap<const clang::VarDecl*, bool> showsTargets_;
  llvm::DenseMap<std::uint32_t, bool> keeps_, verdicts_, fixed_;
};

bool isThreadLocal(const clang::VarDecl& variable);

/// Whether code that runs before `main` may find the variable still zero, or half computed.
bool isInitialisedAtStartup(const clang::VarDecl& variable);

}  // namespace memoize
