// Finds definitions across translation units, as the linker will.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "analysis/AstUnit.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringMap.h"

namespace clang {
class ASTNameGenerator;
}

namespace memoize {

class Linker {
 public:
  /// Gives the other units whose main file contains `word`; all of them if it is empty. They must outlive the linker.
  using FindUnits = std::function<std::vector<const AstUnit*>(llvm::StringRef word)>;

  Linker(const AstUnit& home, FindUnits findUnits);
  ~Linker();
  Linker(const Linker&) = delete;
  Linker& operator=(const Linker&) = delete;

  /// Null if there is none, if there are several, or if another may replace it.
  const clang::FunctionDecl* definitionOf(const clang::FunctionDecl& function);
  const clang::VarDecl* definitionOf(const clang::VarDecl& variable);

  std::string symbolOf(const clang::NamedDecl& declaration);
  bool areSame(const clang::FunctionDecl& left, const clang::FunctionDecl& right);
  /// The mark on `function`, or on what it was instantiated from, in its own unit.
  const Mark* markOf(const clang::FunctionDecl& function);
  const AstUnit& unitOf(const clang::ASTContext& ast) { return *indexOf(ast).unit; }
  /// The units, other than the home unit, in which a definition was found.
  [[nodiscard]] llvm::ArrayRef<const AstUnit*> unitsUsed() const { return used_.getArrayRef(); }

 private:
  struct Index {
    const AstUnit* unit = nullptr;
    std::unique_ptr<clang::ASTNameGenerator> mangler;
    llvm::DenseMap<const clang::FunctionDecl*, const Mark*> marks;
    llvm::StringMap<std::vector<const clang::NamedDecl*>> exported;
  };

  Index& add(const AstUnit& unit);
  Index& indexOf(const clang::ASTContext& ast) { return *indexes_.find(&ast)->second; }
  const clang::NamedDecl* findElsewhere(const clang::NamedDecl& declaration);

  const AstUnit& home_;
  FindUnits findUnits_;
  llvm::DenseMap<const clang::ASTContext*, std::unique_ptr<Index>> indexes_;
  llvm::SetVector<const AstUnit*> used_;
};

}  // namespace memoize
