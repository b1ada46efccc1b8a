// Writes down all the code that a function can reach, in a form that leaves out what cannot change its results: places,
// comments, white space, and the names of variables. Only a hash of it is kept.
//
// Declarations are numbered as they are first met, and each is written once, so recursion ends and the order of the
// source does not matter. A node that is not known here is written as Clang prints it. Users' saved results depend on
// every word: see "Fingerprints" in docs/architecture.md before changing one.
#pragma once

#include <deque>

#include "analysis/constants/Constants.h"
#include "llvm/Support/BLAKE3.h"
#include "plan/Obstacle.h"

namespace memoize {

class Transcript {
 public:
  Transcript(WholeProgram& program, Constants& constants) : program_(program), constants_(constants) {}

  void word(llvm::StringRef text);
  void number(std::uint64_t value);
  /// Writes its number, and sooner or later the declaration itself.
  void refer(const clang::Decl* declaration);
  /// With the constants that it names in `function`.
  void clause(const clang::FunctionDecl& function, const Clause& clause);

  /// 32 hexadecimal digits. `trusted` are the names of callees whose definitions need not be known.
  llvm::Expected<std::string> finish(const std::vector<std::string>& trusted);

 private:
  enum class NoreturnKind : std::uint8_t { None, Throws, Exits };

  // Declarations.cpp
  void declaration(const clang::Decl& declared);
  void function(const clang::FunctionDecl& declared);
  void definition(const clang::FunctionDecl& function);
  void rivals(const clang::FunctionDecl& function);
  void variable(const clang::VarDecl& declared);
  void record(const clang::RecordDecl& declared);
  void codec(const clang::CXXRecordDecl& record);
  void members(clang::QualType type, llvm::DenseSet<const clang::Decl*>& seen);
  void destructorOf(clang::QualType type);

  // Surroundings.cpp
  void build();
  void surroundings(const clang::FunctionDecl& function);
  void header(clang::SourceLocation location);

  // Types.cpp
  void type(clang::QualType written);
  /// The same, with the layout of a class.
  void objectType(clang::QualType written);
  void templateArguments(llvm::ArrayRef<clang::TemplateArgument> arguments);

  // Statements.cpp
  void statement(const clang::Stmt* statement);
  NoreturnKind noreturnKindOf(const clang::Stmt* statement);
  void block(const clang::CompoundStmt& block);
  bool details(const clang::Stmt& statement);
  bool details(const clang::Expr& expression);
  bool literal(const clang::Expr& expression);
  bool objectExpression(const clang::Expr& expression);
  void local(const clang::Decl& declared);
  void message(llvm::StringRef text);

  WholeProgram& program_;
  Constants& constants_;
  llvm::BLAKE3 hash_;
  llvm::DenseMap<const void*, std::uint64_t> numbers_;  ///< Of declarations, types and shared expressions.
  llvm::DenseMap<const clang::ASTContext*, std::string> builds_;
  llvm::DenseSet<std::pair<const clang::ASTContext*, clang::FileID>> headers_;
  std::deque<const clang::Decl*> unwritten_;
  const clang::ASTContext* unit_ = nullptr;  ///< Of what is being written.

  /// On the way to an exit, texts and line numbers are left out. On the way to a throw, they count if something
  /// catches.
  NoreturnKind noreturn_ = NoreturnKind::None;
  bool catches_ = false;
  std::string messages_;
  clang::SourceLocation caller_;  ///< Where a default argument that is being written is used.

  std::vector<std::string> trusted_;
  std::vector<std::string> rivalsAround_;  ///< The symbols of which this transcript is one definition's.
  std::optional<Obstacle> obstacle_;
};

}  // namespace memoize
