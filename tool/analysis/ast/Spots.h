// Where in the user's files text can be added to a function without changing what its own text means.
//
// A spot may lie in the definition of a macro, and then all the macro's uses get the text.

#pragma once

#include "clang/AST/Decl.h"
#include "plan/Additions.h"

namespace memoize {

/// Whether the function stands in a file of the user's that can start with the runtime's header.
bool canBeEdited(const clang::FunctionDecl& function);

bool isInMainFile(const clang::Decl& declaration);

/// Whether the linker may take the function's code from an object that was built from another source.
bool mayHaveCopies(const clang::FunctionDecl& function);

/// The spots within one function, which can be edited. Each is empty if there is none.
class Spots {
 public:
  explicit Spots(const clang::FunctionDecl& function);

  /// Around an expression, which parentheses will enclose.
  [[nodiscard]] std::optional<Addition> aroundOperand(const clang::Expr& expression, Addition::Kind kind) const;
  /// Around a statement and its semicolon, which braces will enclose.
  [[nodiscard]] std::optional<Addition> aroundStatement(const clang::Stmt& statement, Addition::Kind kind) const;
  /// Before a statement of a block.
  [[nodiscard]] std::optional<Addition> before(const clang::Stmt& statement, Addition::Kind kind) const;
  /// Where control is sure to come after the declaration of a static local, before it comes to a later statement.
  [[nodiscard]] std::optional<Addition> afterDeclaration(const clang::VarDecl& variable, Addition::Kind kind) const;
  /// Where an attribute has every call of the function inlined. The function must not be recursive.
  [[nodiscard]] std::optional<Addition> forInlining() const;

 private:
  [[nodiscard]] std::optional<clang::SourceRange> spelled(clang::SourceLocation begin, clang::SourceLocation end) const;
  [[nodiscard]] std::optional<clang::SourceLocation> spelledEdge(clang::SourceLocation token, bool isEnd) const;
  [[nodiscard]] bool isStringified(clang::SourceLocation token) const;
  [[nodiscard]] bool followsPragma(clang::SourceLocation location) const;
  [[nodiscard]] std::optional<Addition> between(clang::SourceLocation begin, clang::SourceLocation end,
                                                Addition::Kind kind) const;
  [[nodiscard]] clang::SourceLocation endOf(clang::SourceLocation token) const;

  const clang::FunctionDecl& function_;
  const clang::ASTContext& unit_;
  const clang::SourceManager& sources_;
};

}  // namespace memoize
