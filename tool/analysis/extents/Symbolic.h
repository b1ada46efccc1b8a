// Evaluates expressions in terms of what the function was given: integers as polynomials, addresses as paths.
#pragma once

#include <functional>
#include <map>

#include "analysis/ast/Naming.h"
#include "analysis/extents/Polynomial.h"
#include "analysis/places/Place.h"
#include "clang/AST/Expr.h"

namespace memoize {

/// An object, or a pointer to one.
struct Reference {
  Path path;
  std::optional<Polynomial> index = 0;  ///< Applies to the last pointer that `path` follows. Empty if not known.
  bool isPartial = false;               ///< Some element of the array at `path`.
};

/// How the intercept reads a value that the function does not change.
struct Spelling {
  std::string text;
  std::vector<std::string> guards;
};
using Speller = std::function<std::optional<Spelling>(const Path&)>;

/// A loop that counts up or down by one through [low, high).
struct CountedLoop {
  const clang::VarDecl* counter;
  Polynomial low, high;
};

class Symbolic {
 public:
  struct Binding {
    std::optional<Polynomial> number = std::nullopt;
    std::optional<Reference> pointer = std::nullopt;
    std::optional<Reference> object = std::nullopt;
  };
  /// One function whose body is being read: the marked one, or a callee.
  struct Frame {
    const clang::FunctionDecl* function;
    std::optional<Reference> self;
    std::map<const clang::ValueDecl*, Binding> bindings;
  };

  Symbolic(const clang::FunctionDecl& function, const Naming& naming, Speller speller);

  std::optional<Polynomial> number(const clang::Expr& expression);
  std::optional<Reference> object(const clang::Expr& expression);
  std::optional<Reference> pointer(const clang::Expr& expression);
  /// What `variable` would stand for if it were initialised with `value`. Nothing if it is changed later.
  Binding bind(const clang::VarDecl& variable, const clang::Expr& value);
  /// The condition as the intercept can test it, exactly.
  std::optional<std::string> condition(const clang::Expr& expression);
  std::optional<CountedLoop> countedLoop(const clang::ForStmt& loop);
  std::optional<Polynomial> lengthOf(const Reference& string);
  /// An extent from a clause, if it is made of sums and products of parameters.
  std::optional<Polynomial> parse(llvm::ArrayRef<Word> words);

  Polynomial::Symbol newCounter();
  [[nodiscard]] bool isCounter(Polynomial::Symbol symbol) const { return symbols_[symbol].text.empty(); }
  /// By number. A counter has no text.
  [[nodiscard]] const std::vector<Spelling>& symbols() const { return symbols_; }
  [[nodiscard]] std::string spell(const Polynomial& value) const;
  [[nodiscard]] bool isInvariant(const Polynomial& value) const;

  std::vector<Frame> frames;
  std::vector<Path> measuredStrings;  ///< Those whose length has a symbol.

 private:
  struct Changes {
    llvm::DenseSet<const clang::ValueDecl*> assigned, escaped;
  };

  static Changes changesIn(const clang::Stmt* statement);
  const Changes& changesTo(const clang::VarDecl& variable);
  bool isChanged(const clang::VarDecl& variable);
  std::optional<Reference> named(const clang::ValueDecl& declaration);
  std::optional<Polynomial> valueAt(const std::optional<Reference>& object, llvm::StringRef suffix = {});
  std::optional<Polynomial> arithmetic(const clang::BinaryOperator& operation);
  std::optional<Polynomial> called(const clang::CallExpr& call);
  std::optional<Polynomial> upperBound(const clang::Expr& test, const clang::VarDecl& counter);
  Polynomial symbolFor(Spelling spelling);

  const clang::ASTContext& unit_;
  const Naming& naming_;
  Speller speller_;
  std::vector<Spelling> symbols_;
  std::map<const clang::Stmt*, Changes> changes_;
};

}  // namespace memoize
