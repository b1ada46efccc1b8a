// The transcript of statements and expressions.
#include "analysis/ast/Naming.h"
#include "analysis/fingerprint/Transcript.h"
#include "analysis/lower/Endings.h"
#include "analysis/lower/OpenMp.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/ExprConcepts.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

/// The node that this one only wraps, or null.
const Stmt* wrappedBy(const Stmt& statement) {
  if (const auto* full = dyn_cast<FullExpr>(&statement)) return full->getSubExpr();
  if (const auto* brackets = dyn_cast<ParenExpr>(&statement)) return brackets->getSubExpr();
  if (const auto* argument = dyn_cast<SubstNonTypeTemplateParmExpr>(&statement)) return argument->getReplacement();
  if (const auto* attributed = dyn_cast<AttributedStmt>(&statement)) return attributed->getSubStmt();
  if (const auto* choice = dyn_cast<GenericSelectionExpr>(&statement); choice && !choice->isResultDependent())
    return choice->getResultExpr();
  return nullptr;
}

/// Its kind, its type and its children say all there is to say.
bool isPlain(const Stmt& statement) {
  return isa<NullStmt, ReturnStmt, BreakStmt, ContinueStmt, ForStmt, WhileStmt, DoStmt, SwitchStmt, SwitchCase,
             IndirectGotoStmt, CXXForRangeStmt, CXXTryStmt, CallExpr, AbstractConditionalOperator, CXXThisExpr,
             StmtExpr, CompoundLiteralExpr, ImplicitValueInitExpr, CXXScalarValueInitExpr, CXXNullPtrLiteralExpr,
             GNUNullExpr, CXXStdInitializerListExpr, ArrayInitLoopExpr, ArrayInitIndexExpr, CXXRewrittenBinaryOperator,
             PredefinedExpr, ImaginaryLiteral, ChooseExpr, ArraySubscriptExpr, CXXPseudoDestructorExpr,
             ShuffleVectorExpr>(statement);
}

}  // namespace

void Transcript::statement(const Stmt* statement) {
  if (!statement) return word("none");
  if (const Stmt* inner = wrappedBy(*statement)) return this->statement(inner);
  word(statement->getStmtClassName());
  if (statement->children().empty() && noreturn_ == NoreturnKind::None) header(statement->getBeginLoc());
  const auto* expression = dyn_cast<Expr>(statement);
  const llvm::SaveAndRestore doomed(
      noreturn_,
      std::max(noreturn_, isa<CallExpr, CXXThrowExpr>(statement) ? noreturnKindOf(statement) : NoreturnKind::None));
  if (expression) {
    if (literal(*expression)) return;
    objectType(expression->getType());
  }
  if (const auto* steps = dyn_cast<CompoundStmt>(statement)) return block(*steps);
  if (const auto* declarations = dyn_cast<DeclStmt>(statement)) {
    for (const Decl* declared : declarations->decls()) local(*declared);
    return word("end");
  }
  if (const auto* lambda = dyn_cast<LambdaExpr>(statement)) {
    // Its body is written if it is called.
    for (const Expr* capture : lambda->capture_inits()) this->statement(capture);
    if (lambda->isTypeDependent()) this->statement(lambda->getBody());
    return;
  }
  if (!isPlain(*statement) && !(expression ? details(*expression) : details(*statement))) {
    std::string text;
    llvm::raw_string_ostream out(text);
    statement->printPretty(out, nullptr, sourcePolicy(*unit_));
    word(text);
    if (const auto* unresolved = dyn_cast<OverloadExpr>(statement)) {
      for (const NamedDecl* candidate : unresolved->decls()) refer(candidate);
    }
  }
  for (const Stmt* child : statement->children()) {
    // Arithmetic on a pointer depends on the size of what it points at.
    const auto* operand =
        isa<ArraySubscriptExpr, BinaryOperator, UnaryOperator>(statement) ? dyn_cast<Expr>(child) : nullptr;
    if (operand && !operand->getType().isNull() && operand->getType()->isPointerType())
      objectType(operand->getType()->getPointeeType());
    this->statement(child);
  }
  word("end");
}

Transcript::NoreturnKind Transcript::noreturnKindOf(const Stmt* statement) {
  NoreturnKind noreturnKind = NoreturnKind::Throws;
  const auto isEnd = [&](const Expr& expression) -> std::optional<bool> {
    const auto* call = dyn_cast<CallExpr>(&expression);
    const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
    if (!callee || !callee->isNoReturn()) return isa<CXXThrowExpr>(expression) ? std::optional(true) : std::nullopt;
    const LibraryEntry* entry =
        isLibrary(*callee) || callee->getBuiltinID() != 0 ? program_.libraryEntryOf(*callee) : nullptr;
    if (entry && entry->model == LibraryEntry::Exit) noreturnKind = NoreturnKind::Exits;
    return true;
  };
  return alwaysEnds(statement, isEnd) ? noreturnKind : NoreturnKind::None;
}

void Transcript::block(const CompoundStmt& block) {
  const ArrayRef<const Stmt*> steps(block.body_begin(), block.body_end());
  const NoreturnKind ending = noreturnKindOf(block.body_back());
  const std::size_t firstDoomed =
      ending != NoreturnKind::None ? stepsThatMayEscape(steps.drop_back()).size() : steps.size();
  for (const auto& [position, step] : llvm::enumerate(steps)) {
    const llvm::SaveAndRestore doomed(noreturn_,
                                      std::max(noreturn_, position >= firstDoomed ? ending : NoreturnKind::None));
    statement(step);
  }
  word("end");
}

void Transcript::local(const Decl& declared) {
  if (const auto* alias = dyn_cast<TypedefNameDecl>(&declared)) {
    forEachBound(*unit_, alias->getUnderlyingType(), [&](const Expr* size) { statement(size); });
  }
  const auto* variable = dyn_cast<VarDecl>(&declared);
  if (!variable) return;
  refer(variable);
  forEachBound(*unit_, variable->getType(), [&](const Expr* size) { statement(size); });
  statement(variable->getInit());
  destructorOf(variable->getType());
  if (const auto* cleanup = variable->getAttr<CleanupAttr>()) refer(cleanup->getFunctionDecl());
  if (const auto* decomposition = dyn_cast<DecompositionDecl>(variable)) {
    for (const BindingDecl* binding : decomposition->bindings()) {
      if (const VarDecl* holder = binding->getHoldingVar()) local(*holder);
    }
  }
}

/// These write what the children do not show, and return whether that is all.
bool Transcript::details(const Stmt& statement) {
  if (const auto* choice = dyn_cast<IfStmt>(&statement)) {
    for (const bool has :
         {choice->hasInitStorage(), choice->hasVarStorage(), choice->isConsteval(), choice->isNegatedConsteval()})
      number(has);
  } else if (const auto* label = dyn_cast<LabelStmt>(&statement)) {
    refer(label->getDecl());
  } else if (const auto* jump = dyn_cast<GotoStmt>(&statement)) {
    refer(jump->getLabel());
  } else if (const auto* region = dyn_cast<CapturedStmt>(&statement)) {
    this->statement(region->getCapturedStmt());
  } else if (const std::optional<std::string> clauses = clausesOf(statement, sourcePolicy(*unit_))) {
    word(*clauses);
    forEachClauseCode(statement, [&](const Stmt* code) { this->statement(code); });
  } else if (const auto* handler = dyn_cast<CXXCatchStmt>(&statement)) {
    const VarDecl* caught = handler->getExceptionDecl();
    catches_ |= caught || !unit_->getSourceManager().isInSystemHeader(handler->getCatchLoc());
    if (caught) local(*caught);
  } else {
    return false;
  }
  return true;
}

bool Transcript::details(const Expr& expression) {
  if (const auto* use = dyn_cast<DeclRefExpr>(&expression)) {
    refer(use->getDecl());
  } else if (const auto* member = dyn_cast<MemberExpr>(&expression)) {
    refer(member->getMemberDecl());
    number(member->hasQualifier());
  } else if (const auto* unary = dyn_cast<UnaryOperator>(&expression)) {
    word(UnaryOperator::getOpcodeStr(unary->getOpcode()));
    number(unary->isPostfix());
  } else if (const auto* binary = dyn_cast<BinaryOperator>(&expression)) {
    word(binary->getOpcodeStr());
  } else if (const auto* conversion = dyn_cast<CastExpr>(&expression)) {
    word(conversion->getCastKindName());
    for (const CXXBaseSpecifier* base : conversion->path()) objectType(base->getType());
    if (!conversion->path_empty() || isa<CXXDynamicCastExpr>(conversion)) {
      objectType(conversion->getType()->getPointeeType());
      objectType(conversion->getSubExpr()->getType()->getPointeeType());
    }
  } else if (const auto* list = dyn_cast<InitListExpr>(&expression)) {
    refer(list->getInitializedFieldInUnion());
    statement(list->getArrayFiller());
  } else if (const auto* shared = dyn_cast<OpaqueValueExpr>(&expression)) {
    const auto [known, added] = numbers_.try_emplace(shared, numbers_.size());
    number(known->second);
    if (added) statement(shared->getSourceExpr());
  } else if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(&expression)) {
    const llvm::SaveAndRestore from(caller_, caller_.isValid() ? caller_ : argument->getUsedLocation());
    statement(argument->getExpr());
  } else if (const auto* initial = dyn_cast<CXXDefaultInitExpr>(&expression)) {
    const llvm::SaveAndRestore from(caller_, caller_.isValid() ? caller_ : initial->getUsedLocation());
    statement(initial->getExpr());
  } else if (const auto* place = dyn_cast<SourceLocExpr>(&expression)) {
    const PresumedLoc where =
        unit_->getSourceManager().getPresumedLoc(caller_.isValid() ? caller_ : place->getLocation());
    word(place->getBuiltinStr());
    if (where.isValid())
      message(where.getFilename() + (":" + std::to_string(where.getLine()) + ":") + std::to_string(where.getColumn()));
  } else if (const auto* label = dyn_cast<AddrLabelExpr>(&expression)) {
    refer(label->getLabel());
  } else {
    return objectExpression(expression);
  }
  return true;
}

bool Transcript::objectExpression(const Expr& expression) {
  if (const auto* construction = dyn_cast<CXXConstructExpr>(&expression)) {
    // Whether a trivial one has been given a body depends on other code.
    construction->getConstructor()->isTrivial() ? word("trivial") : refer(construction->getConstructor());
    number(construction->requiresZeroInitialization());
  } else if (const auto* inherited = dyn_cast<CXXInheritedCtorInitExpr>(&expression)) {
    refer(inherited->getConstructor());
  } else if (isa<CXXBindTemporaryExpr, MaterializeTemporaryExpr>(expression)) {
    destructorOf(expression.getType());
  } else if (const auto* thrown = dyn_cast<CXXThrowExpr>(&expression)) {
    if (thrown->getSubExpr()) destructorOf(thrown->getSubExpr()->getType());
  } else if (const auto* creation = dyn_cast<CXXNewExpr>(&expression)) {
    objectType(creation->getAllocatedType());
    refer(creation->getOperatorNew());
    number(creation->isArray());
    number(creation->hasInitializer());
  } else if (const auto* deletion = dyn_cast<CXXDeleteExpr>(&expression);
             deletion && !deletion->isInstantiationDependent()) {
    objectType(deletion->getDestroyedType());
    destructorOf(deletion->getDestroyedType());
    refer(deletion->getOperatorDelete());
    number(deletion->isArrayForm());
  } else if (const auto* query = dyn_cast<CXXTypeidExpr>(&expression)) {
    if (query->isTypeOperand()) type(query->getTypeOperandSourceInfo()->getType());
  } else if (const auto* size = dyn_cast<UnaryExprOrTypeTraitExpr>(&expression)) {
    word(getTraitSpelling(size->getKind()));
    objectType(size->getTypeOfArgument());
  } else {
    return false;
  }
  return true;
}

/// Also for what the compiler answers about types. Returns whether it was one.
bool Transcript::literal(const Expr& expression) {
  if (const auto* text = dyn_cast<StringLiteral>(&expression)) {
    number(text->getCharByteWidth());
    message(text->getBytes());
    return true;
  }
  if (const auto* real = dyn_cast<FloatingLiteral>(&expression)) {
    type(real->getType());
    word(llvm::toString(real->getValue().bitcastToAPInt(), 16, false));
    return true;
  }
  Expr::EvalResult result;
  const bool isWhole =
      isa<IntegerLiteral, CharacterLiteral, CXXBoolLiteralExpr, UnaryExprOrTypeTraitExpr, OffsetOfExpr, TypeTraitExpr,
          ArrayTypeTraitExpr, SizeOfPackExpr, CXXNoexceptExpr, ConceptSpecializationExpr, RequiresExpr>(expression);
  if (!isWhole || expression.isValueDependent() || !expression.EvaluateAsInt(result, *unit_)) return false;
  type(expression.getType());
  const SourceManager& sources = unit_->getSourceManager();
  const bool mayBeLine = sources.isWrittenInScratchSpace(sources.getSpellingLoc(expression.getExprLoc()));
  const std::string digits = llvm::toString(result.Val.getInt(), 10);
  mayBeLine ? message(digits) : word(digits);
  return true;
}

void Transcript::message(StringRef text) {
  if (noreturn_ == NoreturnKind::None) word(text);
  if (noreturn_ == NoreturnKind::Throws) messages_ += std::to_string(text.size()) + ':' + text.str();
}

}  // namespace memoize
