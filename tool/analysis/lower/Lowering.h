// The state of lowering one function. Its parts are in the files that the comments below name.
#pragma once

#include "analysis/models/Builder.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

namespace clang {
class OMPClause;
class OMPExecutableDirective;
}  // namespace clang

namespace memoize {

class Lowering {
 public:
  Lowering(WholeProgram& program, const clang::NamedDecl& owner)
      : program_(program),
        unit_(owner.getASTContext()),
        out_(program, unit_, !isLibrary(owner)),
        owner_(owner),
        inLibrary_(isLibrary(owner)) {
    const LibraryEntry* library = namespaceEntryOf(owner);
    isVectorLibrary_ = library && library->use(0) == 'v';
    out_.location = owner.getLocation();
  }

  Body lower(const clang::FunctionDecl& definition);
  Body lowerInitialiser(const clang::VarDecl& variable);

 private:
  // Functions.cpp
  void bindParameters(const clang::FunctionDecl& function);
  void forwardTo(const clang::ValueDecl& original, const clang::FunctionDecl& intercept);
  void constructMembers(const clang::CXXConstructorDecl& constructor);
  void destroyMembers(const clang::CXXDestructorDecl& destructor);

  // Statements.cpp
  void statement(const clang::Stmt* statement);
  void point(Body::Point::Kind kind, const void* node);
  void arm(const clang::Stmt* statement);
  void discard(const clang::Expr* expression);
  bool controlFlow(const clang::Stmt& statement);
  void block(const clang::CompoundStmt& block);
  void assembly(const clang::AsmStmt& assembly);
  void branch(const clang::IfStmt& branch, const clang::Stmt* endOfArm = nullptr);
  void loop(const clang::Stmt& whole, const clang::Stmt* declaration, const clang::Expr* test,
            std::initializer_list<const clang::Stmt*> body, const clang::Expr* step, bool testsFirst = true);
  Var labelName(const clang::LabelDecl& label);
  void declare(const clang::Decl& declaration);
  void declareStatic(const clang::VarDecl& variable);
  void handler(const clang::CXXCatchStmt& handler);
  void evaluateBounds(clang::QualType type);
  void exit();
  bool endsProgram(const clang::Stmt* statement);

  // Numbers.cpp
  Var constantOf(const clang::Expr& expression);
  std::optional<bool> fold(const clang::Expr& condition, std::initializer_list<const clang::Stmt*> arms);
  Var sizeOf(clang::QualType type);
  Var bytesIn(Var count, clang::QualType countType, clang::QualType element);
  Var convertNumber(Var value, clang::QualType from, clang::QualType to);
  Var arithmetic(clang::BinaryOperatorKind kind, Var left, Var right, clang::QualType leftType,
                 clang::QualType rightType);

  // Expressions.cpp
  /// Returns the address of a glvalue or of an aggregate, or the value of a scalar. An aggregate prvalue is built at
  /// `into` where that is possible and `into` is given.
  Var emit(const clang::Expr* expression, Var into = 0);
  std::pair<Var, Var> emitInAnyOrder(const clang::Expr* first, const clang::Expr* second);
  Var dispatch(const clang::Expr& expression, Var into);
  Var dispatchRare(const clang::Expr& expression, Var into);
  void initialise(Var address, clang::QualType type, const clang::Expr* value, bool isBitField = false);
  Var named(const clang::ValueDecl& declaration);
  Var variable(const clang::VarDecl& variable);
  Var field(Var object, const clang::FieldDecl& field);
  Var base(Var object, const clang::CXXRecordDecl& derived, const clang::CXXBaseSpecifier& base, int direction = 1);
  Var subscript(const clang::ArraySubscriptExpr& element);
  Var decay(const clang::Expr& array);
  Var memberAccess(const clang::MemberExpr& access);
  Var convert(const clang::CastExpr& cast, Var into);
  Var alongBases(const clang::CastExpr& cast, Var address);
  Var reinterpret(Var address, clang::QualType from, clang::QualType to);
  Var toPointer(const clang::Expr& integer);
  Var toInteger(Var address);
  Var unary(const clang::UnaryOperator& operation, Var into);
  Var binary(const clang::BinaryOperator& operation, Var into);
  Var logical(const clang::BinaryOperator& operation);
  Var assign(const clang::BinaryOperator& assignment);
  Var addressForUpdate(const clang::Expr& target, bool onlyAdds);
  Var increment(const clang::UnaryOperator& operation);
  Var compoundAssign(const clang::CompoundAssignOperator& operation);
  Var conditional(const clang::AbstractConditionalOperator& choice, Var into);
  Var initialiserList(const clang::Expr& list, llvm::ArrayRef<const clang::Expr*> values, const clang::Expr* filler,
                      const clang::FieldDecl* unionMember, Var into);
  Var atomic(const clang::AtomicExpr& operation);
  Var closure(const clang::LambdaExpr& lambda, Var into);
  Var readFrom(const clang::Expr& source, Var address);
  Var orLocal(Var into) { return into != 0 ? into : out_.local(); }

  // Calls.cpp
  Var call(const clang::CallExpr& call, Var into);
  std::vector<Var> arguments(Var result, Var self, llvm::ArrayRef<const clang::Expr*> values, std::size_t declared);
  Var construct(const clang::CXXConstructExpr& construction, Var into);
  void destroy(Var address, clang::QualType type);
  Var allocate(const clang::CXXNewExpr& allocation);
  void deallocate(const clang::CXXDeleteExpr& deallocation);
  void raise(const clang::CXXThrowExpr& raise);
  void mayThrowHere();
  bool isSentinel(const clang::FieldDecl& field);
  void startOrEndLifetime(Var address, clang::QualType type);

  // LibraryCalls.cpp
  std::optional<Var> callKnown(const clang::CallExpr& call, const clang::FunctionDecl& callee);

  // Directives.cpp
  void directive(const clang::Stmt& statement);
  void synchronisedRegion(const clang::OMPExecutableDirective& directive);
  void copiesIn(const clang::OMPClause& clause);
  void updateItem(const clang::Expr& item);
  void checkThreadLocals(const clang::Stmt& region);
  void checkIgnoredDirectives(const clang::FunctionDecl& function);

  // Errno.cpp
  bool usesErrno(const clang::Expr& expression);

  // AddressComparisons.cpp
  void compare(const clang::BinaryOperator& operation, Var left, Var right);
  void compareEnds(const clang::FunctionDecl& callee, llvm::ArrayRef<const clang::Expr*> values,
                   llvm::ArrayRef<Var> given);

  // Descriptions.cpp
  void noteOnlyRead(const clang::Expr& object);
  void noteArgumentsOnlyRead(const clang::FunctionDecl& callee, llvm::ArrayRef<const clang::Expr*> values);
  Var callDescribed(const clang::Expr& expression, const clang::FunctionDecl& callee,
                    llvm::ArrayRef<const clang::Expr*> values, std::vector<Var> given);
  Var sizeFrom(const clang::CXXMethodDecl& method, const clang::Expr& object, Var self);

  [[nodiscard]] bool isForGuards() const { return program_.purpose() == WholeProgram::Purpose::Guards; }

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
  llvm::DenseMap<const clang::Expr*, Var> bounds_;  ///< Of variable-length arrays, as they were evaluated.
  llvm::DenseMap<const clang::LabelDecl*, Var> labels_;
  llvm::DenseSet<const clang::Expr*> onlyRead_;  ///< Calls that return a reference whose address goes no further.
  std::optional<Var> roundTrip_;            ///< Inside a cast to a pointer: the pointers that the integer was made of.
  const clang::Expr* discarded_ = nullptr;  ///< The latest expression whose value nothing uses.
  /// No text may be added in an OpenMP `atomic`, nor among the loops that a directive applies to.
  enum class Points : std::uint8_t { Anywhere, InBranches, Nowhere } points_ = Points::Anywhere;
  int handlerDepth_ = 0;
  bool isInTask_ = false;       ///< Of OpenMP, and made by this function.
  bool isInTaskGroup_ = false;  ///< Likewise.
};

}  // namespace memoize
