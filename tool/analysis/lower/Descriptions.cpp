// Describes what a call of the standard library does to its arguments, so that the extent analysis need not read it.
#include "analysis/lower/Lowering.h"
#include "analysis/models/Models.h"

namespace memoize {

using namespace clang;

namespace {

bool isStandard(const FunctionDecl& function) {
  return isLibrary(function) && function.getEnclosingNamespaceContext()->isStdNamespace() && !function.isVariadic();
}

/// Whether the function could get from an object that it is given by reference to that object's neighbours.
bool mayReachNeighbours(const FunctionDecl* function) {
  if (!function || !function->hasBody(function)) return true;
  if (isLibrary(*function) ||
      llvm::none_of(function->parameters(), [](auto* p) { return p->getType()->isReferenceType(); }))
    return false;
  bool found = false;
  walk(function->getBody(), [&](const Stmt& part) {
    const auto* unary = dyn_cast<UnaryOperator>(&part);
    const auto* call = dyn_cast<CallExpr>(&part);
    const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
    found |= (unary && unary->getOpcode() == UO_AddrOf) ||
             (call && llvm::any_of(call->arguments(), std::mem_fn(&Expr::isGLValue)) &&
              (!callee || !isLibrary(*callee) || callee->getReturnType()->isPointerType()));
    return !found;
  });
  return found;
}

/// The same for an argument, if it can be called.
bool mayReachNeighbours(const Expr& value) {
  const QualType type = value.getType();
  if (type->isFunctionType() || type->isFunctionPointerType() || type->isMemberFunctionPointerType()) {
    const auto* use = dyn_cast<DeclRefExpr>(value.IgnoreParenImpCasts());
    return mayReachNeighbours(use ? dyn_cast<FunctionDecl>(use->getDecl()) : nullptr);
  }
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (!record || !record->hasDefinition()) return false;
  const auto calls = record->lookup(record->getASTContext().DeclarationNames.getCXXOperatorName(OO_Call));
  // A library's function object that has state may wrap one of the user's.
  if (isLibrary(*record))
    return !calls.empty() && !record->isEmpty() && !pointerCells(record->getASTContext(), type).empty();
  return llvm::any_of(calls, [](const NamedDecl* call) { return mayReachNeighbours(call->getAsFunction()); });
}

class Description {
 public:
  /// With `keepsReferences`, the caller may get the address of an argument back.
  Description(Builder& builder, const FunctionDecl& callee, ArrayRef<const Expr*> values, ArrayRef<Var> given,
              bool keepsReferences)
      : out_(builder),
        callee_(callee),
        values_(values),
        given_(given),
        keepsReferences_(keepsReferences),
        runsUsersCode_(callee.getOverloadedOperator() == OO_Call ||
                       llvm::any_of(values, [](const Expr* value) { return mayReachNeighbours(*value); })) {}

  void write() {
    const LibraryEntry* fact = findFact(LibraryEntry::Range, qualifiedName(callee_));
    const bool hasRange = fact && isPointer(0) && isPointer(1) && !runsUsersCode_;
    for (std::size_t i = hasRange ? 2 : text(); kFirstArgument + i < given_.size(); ++i) {
      const QualType type = values_[i]->getType();
      const CXXRecordDecl* record = type->getAsCXXRecordDecl();
      const bool isOnlyRead = values_[i]->isGLValue() && type.isConstQualified() && !type->isArrayType() &&
                              !keepsReferences_ && !runsUsersCode_ &&
                              !(record && record->hasDefinition() && record->hasMutableFields());
      if (isOnlyRead) use(argument(i), type, AccessKind::Read, true);
      out_.escape(argument(i), isOnlyRead);
    }
    // After the other arguments, which may lie within it.
    if (hasRange) range(*fact);
    out_.escape(given_[kResultSlot]);
    const auto* method = dyn_cast<CXXMethodDecl>(&callee_);
    const bool isOnObject =
        method && method->isImplicitObjectMemberFunction() && !isa<CXXConstructorDecl, CXXDestructorDecl>(method);
    if (isOnObject) object(*method);
    out_.escape(given_[kThisSlot], isOnObject);
  }

 private:
  [[nodiscard]] Var argument(std::size_t position) const { return given_[kFirstArgument + position]; }
  [[nodiscard]] bool isPointer(std::size_t position) const {
    return position < values_.size() && values_[position]->isPRValue() && values_[position]->getType()->isPointerType();
  }

  void use(Var address, QualType type, AccessKind kind, bool isPartial) {
    const auto size = static_cast<std::uint32_t>(dataSize(out_.unit, type));
    out_.access({.at = address, .kind = kind, .size = size, .isPartial = isPartial});
  }

  void range(const LibraryEntry& fact) {
    const Var length = out_.compute({.op = Body::Compute::Subtract, .left = argument(1), .right = argument(0)});
    if (fact.use(0) != 'w') out_.accessElements(argument(0), length, AccessKind::Read, 1);
    if (fact.use(0) != 'r') out_.accessElements(argument(0), length, AccessKind::Write, 1);
    out_.escape(out_.index(argument(0)), true);
  }

  /// Returns how many leading arguments it accounts for.
  std::size_t text() {
    if (!findFact(LibraryEntry::Text, qualifiedName(callee_)) || !isPointer(0) ||
        !values_[0]->getType()->getPointeeType()->isCharType() || isPointer(1)) {
      return 0;
    }
    if (values_.size() > 1 && values_[1]->getType()->isIntegerType()) {
      out_.accessElements(argument(0), argument(1), AccessKind::Read, 1);
    } else {
      readString(out_, argument(0));
    }
    return 1;
  }

  void object(const CXXMethodDecl& method) {
    const Var self = given_[kThisSlot];
    const QualType type = method.getFunctionObjectParameterType();
    const std::string name = method.getNameAsString();
    // Assigning a number to a valarray keeps its size.
    const StringRef owner = method.getParent()->getName();
    const bool replaces = findFact(LibraryEntry::Replaces, name) && !owner.ends_with("array") && !method.isConst();
    if (!replaces) use(self, type, AccessKind::Read, !findFact(LibraryEntry::Resizes, name));
    if (!method.isConst()) use(self, type, AccessKind::Write, !replaces);
  }

  Builder& out_;
  const FunctionDecl& callee_;
  ArrayRef<const Expr*> values_;
  ArrayRef<Var> given_;
  const bool keepsReferences_, runsUsersCode_;
};

}  // namespace

void Lowering::noteOnlyRead(const Expr& object) {
  const auto* call = out_.followsNumbers() ? dyn_cast<CallExpr>(object.IgnoreParenNoopCasts(unit_)) : nullptr;
  if (!call || !call->isGLValue() || !call->getDirectCallee()) return;
  onlyRead_.insert(call);
  noteArgumentsOnlyRead(*call->getDirectCallee(), {call->getArgs(), call->getNumArgs()});
}

void Lowering::noteArgumentsOnlyRead(const FunctionDecl& callee, ArrayRef<const Expr*> values) {
  if (!out_.followsNumbers() || !isStandard(callee)) return;
  for (const Expr* value : values) noteOnlyRead(*value);
}

Var Lowering::callDescribed(const Expr& expression, const FunctionDecl& callee, ArrayRef<const Expr*> values,
                            std::vector<Var> given) {
  compareEnds(callee, values, given);
  Body::Call call{.function = program_.idOf(callee), .arguments = std::move(given), .site = {}, .description = {}};
  if (out_.followsNumbers() && isStandard(callee)) {
    // A container's member returns a reference to its own contents. A class with a destructor owns what it points to.
    const QualType type = expression.getType();
    const bool keepsReferences = expression.isGLValue()
                                     ? !onlyRead_.contains(&expression) && !isa<CXXMethodDecl>(callee)
                                     : !type.isDestructedType() && !pointerCells(unit_, type).empty();
    call.description = out_.nested([&] { Description(out_, callee, values, call.arguments, keepsReferences).write(); });
  }
  return out_.call(std::move(call));
}

/// 0 unless the method is a library container's `size` or `length`.
Var Lowering::sizeFrom(const CXXMethodDecl& method, const Expr& object, Var self) {
  const StringRef name = method.getIdentifier() ? method.getName() : "";
  if ((name != "size" && name != "length") || method.getNumParams() > 0 || !isLibrary(method)) return 0;
  const QualType type = object.IgnoreParenBaseCasts()->getType();
  return out_.compute({.op = name == "size" ? Body::Compute::Size : Body::Compute::Length,
                       .left = self,
                       .container = program_.idOf(type->isPointerType() ? type->getPointeeType() : type)});
}

}  // namespace memoize
