// What the lowering and the fingerprints need to know about OpenMP directives.
#pragma once

#include "clang/AST/Decl.h"
#include "clang/AST/Stmt.h"

namespace memoize {

struct DirectiveTraits {
  /// With which other threads it shares work.
  enum Binding : std::uint8_t {
    Nobody,    ///< `simd`, `parallel`, `taskgroup`
    Group,     ///< `task`: it may outlast the call, unless a `taskgroup` or a team of the call's own waits for it.
    Children,  ///< `taskwait`: the other tasks that the task at hand has made, which may be a caller's.
    Team,      ///< `for`, `barrier`: the innermost team, which may be a caller's.
    Program,   ///< `target`, and all that is not known here.
  };
  std::string name;
  Binding binding = Program;
  bool startsTeam = false;
  bool startsTask = false;
  bool startsGroup = false;
  bool runsOnceInOrder = false;  ///< All of its region has run, as written, when it ends.
};

bool isDirective(const clang::Stmt& statement);

DirectiveTraits traitsOf(const clang::Stmt& statement);

/// If the statement is an OpenMP directive, visits the code that its clauses run, which is none of its children.
void forEachClauseCode(const clang::Stmt& statement, llvm::function_ref<void(const clang::Stmt*)> visit);

/// If the statement is a directive with `default(none)`, where the `none` stands.
std::optional<clang::SourceLocation> defaultNoneIn(const clang::Stmt& statement);

/// A parameter that is the counter of a loop directive in the function, or null.
const clang::ParmVarDecl* parameterAsOpenMpCounter(const clang::FunctionDecl& function);

/// The clauses of such a directive as text. Empty for any other statement.
std::optional<std::string> clausesOf(const clang::Stmt& statement, const clang::PrintingPolicy& policy);

}  // namespace memoize
