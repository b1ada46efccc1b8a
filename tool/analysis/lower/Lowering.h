// The state of lowering one function. Its parts are in Statements.cpp, Expressions.cpp and Calls.cpp.
#pragma once

#include "analysis/lower/Builder.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

namespace memoize {

class Lowering {
 public:
  Lowering(WholeProgram& program, const clang::NamedDecl& owner)
      : program_(program),
        unit_(owner.getASTContext()),
        out_(program, unit_),
        owner_(owner),
        inLibrary_(isLibrary(owner)) {
    const LibraryEntry* library = namespaceEntryOf(owner);
    isVectorLibrary_ = library && library->use(0) == 'v';
    out_.location = owner.getLocation();
  }

  Body lower(const clang::FunctionDecl& definition);
  Body lowerInitialiser(const clang::VarDecl& variable);

 private:
  // Statements.cpp
  void bindParameters(const clang::FunctionDecl& function);
  void forwardTo(const clang::ValueDecl& original, const clang::FunctionDecl& intercept);
  void constructMembers(const clang::CXXConstructorDecl& constructor);
  void destroyMembers(const clang::CXXDestructorDecl& destructor);
  void statement(const clang::Stmt* statement);
  void block(const clang::CompoundStmt& block);
  void assembly(const clang::AsmStmt& assembly);
  void branch(const clang::IfStmt& branch);
  void declare(const clang::Decl& declaration);
  void declareStatic(const clang::VarDecl& variable);
  void handler(const clang::CXXCatchStmt& handler);
  void evaluateBounds(clang::QualType type);
  bool endsProgram(const clang::Stmt* statement);
  std::optional<bool> fold(const clang::Expr& condition, std::initializer_list<const clang::Stmt*> arms);

  // Expressions.cpp
  /// Returns the address of a glvalue or of an aggregate, or the addresses that a scalar holds. An aggregate prvalue is
  /// built at `into` where that is possible and `into` is given.
  Var emit(const clang::Expr* expression, Var into = 0);
  Var dispatch(const clang::Expr& expression, Var into);
  Var dispatchRare(const clang::Expr& expression, Var into);
  void initialise(Var address, clang::QualType type, const clang::Expr* value);
  Var named(const clang::ValueDecl& declaration);
  Var variable(const clang::VarDecl& variable);
  Var field(Var object, const clang::FieldDecl& field);
  Var base(Var object, const clang::CXXRecordDecl& derived, const clang::CXXBaseSpecifier& base, int direction = 1);
  Var memberAccess(const clang::MemberExpr& access);
  Var convert(const clang::CastExpr& cast, Var into);
  Var alongBases(const clang::CastExpr& cast, Var address);
  Var reinterpret(Var address, clang::QualType from, clang::QualType to);
  Var toPointer(const clang::Expr& integer);
  Var toInteger(Var address);
  Var unary(const clang::UnaryOperator& operation, Var into);
  Var binary(const clang::BinaryOperator& operation, Var into);
  void compare(const clang::BinaryOperator& operation, Var left, Var right);
  Var assign(const clang::BinaryOperator& assignment);
  Var update(const clang::Expr& operation, const clang::Expr& target);
  Var conditional(const clang::AbstractConditionalOperator& choice, Var into);
  Var initialiserList(const clang::Expr& list, llvm::ArrayRef<const clang::Expr*> values, const clang::Expr* filler,
                      const clang::FieldDecl* unionMember, Var into);
  Var atomic(const clang::AtomicExpr& operation);
  Var closure(const clang::LambdaExpr& lambda, Var into);
  Var readFrom(const clang::Expr& source, Var address);
  [[nodiscard]] clang::QualType accessType(const clang::Expr& target) const;
  Var orLocal(Var into) { return into != 0 ? into : out_.local(); }

  // Calls.cpp
  Var call(const clang::CallExpr& call, Var into);
  std::optional<Var> callKnown(const clang::CallExpr& call, const clang::FunctionDecl& callee);
  std::vector<Var> arguments(Var result, Var self, llvm::ArrayRef<const clang::Expr*> values, std::size_t declared);
  Var construct(const clang::CXXConstructExpr& construction, Var into);
  void destroy(Var address, clang::QualType type);
  Var allocate(const clang::CXXNewExpr& allocation);
  void deallocate(const clang::CXXDeleteExpr& deallocation);
  void raise(const clang::CXXThrowExpr& raise);
  bool isSentinel(const clang::FieldDecl& field);

  WholeProgram& program_;
  const clang::ASTContext& unit_;
  Builder out_;
  const clang::NamedDecl& owner_;
  const bool inLibrary_;
  bool isVectorLibrary_ = false;
  clang::QualType resultType_;
  Var self_ = 0;
  std::vector<Var> parameters_;  ///< By slot.
  /// The address of each local, and what each local reference is bound to.
  llvm::DenseMap<const clang::ValueDecl*, Var> variables_;
  llvm::DenseMap<const clang::ValueDecl*, clang::FieldDecl*> captures_;
  Var closure_ = 0;
  llvm::DenseMap<const clang::OpaqueValueExpr*, Var> opaque_;
  std::optional<Var> roundTrip_;  ///< Inside a cast to a pointer: the pointers that the integer was made of.
  bool errnoCleared_ = false;
  int handlerDepth_ = 0;
};

}  // namespace memoize
