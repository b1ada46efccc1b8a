// The state of reading one function in order, for one place. Its parts are in Usage.cpp and UsageInCalls.cpp.
#pragma once

#include "analysis/extents/Usage.h"
#include "analysis/extents/Written.h"

namespace memoize {

class Walker {
 public:
  /// Reads all of `function`. `count` is the number of elements of the place, if that is known.
  Walker(const Place& place, const clang::FunctionDecl& function, WholeProgram& program, Symbolic& symbolic,
         std::optional<Polynomial> count);

  Usage usage;
  Extent extent;
  bool isUnderstood = true;
  std::vector<std::optional<Polynomial>> writeEnds;  ///< Past the last element of each write.

 private:
  struct State {
    Written written;
    std::vector<std::string> guards;
    bool isCertain = true;
  };

  // Accesses and expressions.
  [[nodiscard]] bool isInside(const Reference& r) const;
  [[nodiscard]] bool isRelated(const std::optional<Reference>& r) const;
  [[nodiscard]] bool contains(const Reference& r) const;
  [[nodiscard]] bool coversAll() const;
  void touch(const Reference& r, bool reads, bool writes, const std::optional<Polynomial>& length = 1);
  void subscripts(const clang::Expr& resolved);
  void use(const clang::Expr& target, bool reads, bool writes);
  void inspect(const clang::Expr& operand);
  void expression(const clang::Expr& e);

  // Statements.
  void body(const clang::FunctionDecl& function);
  void bounds(clang::QualType type);
  void initialiser(const Symbolic::Binding& binding, const clang::Expr& value);
  void statement(const clang::Stmt* s);
  void unordered(const clang::Stmt& s);
  void branch(const clang::Expr& condition, const clang::Stmt* then, const clang::Stmt* otherwise,
              bool armsAreTests = false);
  bool meansNull(const clang::Expr& condition, bool holds);
  void forLoop(const clang::ForStmt& loop);

  // Calls.
  void call(const clang::CallExpr& call);
  bool enter(const clang::FunctionDecl& callee, const clang::Expr* object,
             llvm::ArrayRef<const clang::Expr*> arguments);
  void methodCall(const clang::CXXMethodDecl& method, const clang::Expr& object);
  void libraryCall(const clang::FunctionDecl* callee, llvm::ArrayRef<const clang::Expr*> arguments, bool isDiscarded);
  std::optional<Polynomial> elementsIn(const clang::Expr& bytes, clang::QualType element, const Reference& r);

  const Place& place_;
  clang::ASTContext& unit_;
  WholeProgram& program_;
  Symbolic& symbolic_;
  const std::optional<Polynomial> count_;
  State state_, atSwitch_;
  Written atReturn_;
  std::vector<Counter> loops_;
  const clang::Stmt* discarded_ = nullptr;  ///< The latest statement, whose value goes nowhere.
  int calleesRead_ = 0;
  bool leftEarly_ = false;
  bool readsOld_ = false;
  bool sawWrite_ = false;
};

}  // namespace memoize
