// Finds definitions across translation units, as the linker will.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "analysis/ast/AstUnit.h"
#include "analysis/program/OtherUnits.h"
#include "llvm/ADT/StringMap.h"

namespace clang {
class ASTNameGenerator;
}

namespace memoize {

/// The linker names of what the user's code in `unit` defines, each with whether other units may have a copy too.
std::map<std::string, bool> exportsOf(const AstUnit& unit);

class Linker {
 public:
  Linker(const AstUnit& home, OtherUnits& others);
  ~Linker();
  Linker(const Linker&) = delete;
  Linker& operator=(const Linker&) = delete;

  /// Null if there is none, if there are several, or if another may replace it.
  const clang::FunctionDecl* definitionOf(const clang::FunctionDecl& function);
  const clang::VarDecl* definitionOf(const clang::VarDecl& variable);
  /// For a function that has no one definition: those of other units among which the linker will choose.
  std::vector<const clang::FunctionDecl*> rivalDefinitionsOf(const clang::FunctionDecl& function);
  const clang::NamedDecl* definitionIn(const AstUnit& unit, const Symbol& symbol);
  /// For a function that its own unit does not define: see OtherUnits.
  std::optional<std::string> summaryOf(const clang::FunctionDecl& function);
  /// Empty if no other unit of the program can define it.
  std::optional<Symbol> importedAs(const clang::NamedDecl& declaration);

  std::string symbolOf(const clang::NamedDecl& declaration);
  /// Tells the unit from all others of a program, and from itself after an edit of its main file. It holds no path.
  std::string identityOf(const clang::ASTContext& unit);
  bool areSame(const clang::FunctionDecl& left, const clang::FunctionDecl& right);
  /// The mark on `function`, or on what it was instantiated from, in its own unit.
  const Mark* markOf(const clang::FunctionDecl& function);
  const AstUnit& unitOf(const clang::ASTContext& ast) { return *indexOf(ast).unit; }
  [[nodiscard]] const AstUnit& home() const { return home_; }

 private:
  struct Index {
    const AstUnit* unit = nullptr;
    std::unique_ptr<clang::ASTNameGenerator> mangler;
    llvm::DenseMap<const clang::FunctionDecl*, const Mark*> marks;
    llvm::StringMap<std::vector<const clang::NamedDecl*>> exported;  ///< By word.
  };

  Index& add(const AstUnit& unit);
  Index& indexOf(const clang::ASTContext& ast) { return *indexes_.find(&ast)->second; }
  const clang::NamedDecl* findElsewhere(const clang::NamedDecl& declaration);

  const AstUnit& home_;
  OtherUnits& others_;
  llvm::DenseMap<const clang::ASTContext*, std::unique_ptr<Index>> indexes_;
};

}  // namespace memoize
