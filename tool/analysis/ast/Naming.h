// What the intercept can name: it stands at the start of the function's body, with that function's access rights.
#pragma once

#include <optional>
#include <string>

#include "analysis/ast/Types.h"
#include "marks/Clause.h"

namespace memoize {

class Naming {
 public:
  /// `function` may be an instantiation; names are then good in the template as written.
  explicit Naming(const clang::FunctionDecl& function);

  [[nodiscard]] std::optional<std::string> type(clang::QualType type) const;
  [[nodiscard]] std::optional<std::string> global(const clang::VarDecl& variable) const;
  /// A declaration that would make a global of another file visible.
  [[nodiscard]] std::optional<std::string> externFor(const clang::VarDecl& variable) const;
  /// Whether the definition, and not only a declaration, comes before the function.
  [[nodiscard]] bool isComplete(const clang::RecordDecl& record) const;
  /// Whether `object.field` is allowed and means this field, for an object of type `record`.
  [[nodiscard]] bool canSelect(const clang::RecordDecl& record, const clang::FieldDecl& field) const;
  /// What a name that is no parameter means there, or `within` a namespace or a class. Null if it is not found.
  [[nodiscard]] const clang::NamedDecl* find(llvm::StringRef name, const clang::DeclContext* within = nullptr) const;
  /// Whether the name means anything there.
  [[nodiscard]] bool isDeclared(llvm::StringRef name) const;
  [[nodiscard]] std::string cast(llvm::StringRef type, llvm::StringRef operand) const;

 private:
  [[nodiscard]] bool canName(clang::QualType type) const;
  [[nodiscard]] bool canName(const clang::TemplateArgument& argument) const;
  [[nodiscard]] bool canName(const clang::NamedDecl& declaration) const;
  [[nodiscard]] bool isInside(const clang::DeclContext& scope) const;
  [[nodiscard]] bool comesFirst(const clang::Decl& declaration) const;
  [[nodiscard]] bool isLocalInScope(const clang::NamedDecl& local) const;
  [[nodiscard]] bool hasSizeHere(const clang::VarDecl& variable) const;
  [[nodiscard]] bool meansOwnClass(const clang::CXXRecordDecl& record) const;
  [[nodiscard]] bool isHidden(llvm::StringRef name) const;

  const clang::FunctionDecl& function_;
  const clang::ASTContext& unit_;
};

/// Null if there is none.
const clang::ParmVarDecl* parameterNamed(const clang::FunctionDecl& function, llvm::StringRef name);

/// What the name, with any qualifiers, that `words` starts with means in the function. Drops it from `words`.
const clang::NamedDecl* takeName(const clang::FunctionDecl& function, llvm::ArrayRef<Word>& words);

/// Prints types as the user wrote them, in a form that both GCC and Clang read.
clang::PrintingPolicy sourcePolicy(const clang::ASTContext& unit);

}  // namespace memoize
