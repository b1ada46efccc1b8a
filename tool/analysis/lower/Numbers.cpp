// Lowers arithmetic, on numbers and on addresses, and evaluates constants.
#include "analysis/lower/Endings.h"
#include "analysis/lower/Lowering.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {

using namespace clang;
using Compute = Body::Compute;

namespace {

bool isCompilerVersion(const Stmt& part, const ASTContext& unit) {
  if (!isa<IntegerLiteral>(part) || !part.getBeginLoc().isMacroID()) return false;
  const SourceLocation place = unit.getSourceManager().getSpellingLoc(part.getBeginLoc());
  if (!unit.getSourceManager().isWrittenInBuiltinFile(place)) return false;
  const StringRef text = unit.getSourceManager().getBufferData(unit.getSourceManager().getFileID(place));
  const StringRef macro = text.take_front(unit.getSourceManager().getFileOffset(place)).rsplit("#define ").second;
  return macro.starts_with("__GNU") || macro.starts_with("__GXX") || macro.starts_with("__clang");
}

/// Whether the value depends on which compiler builds the program, or on its optimiser.
bool asksCompiler(const Expr& expression, const ASTContext& unit, bool inLibrary) {
  bool asks = false;
  walk(&expression, [&](const Stmt& part) {
    const auto* call = dyn_cast<CallExpr>(&part);
    asks |= (call && call->isUnevaluatedBuiltinCall(unit)) || (!inLibrary && isCompilerVersion(part, unit));
    return !asks;
  });
  return asks;
}

std::optional<Compute::Operator> operatorFor(BinaryOperatorKind kind) {
  switch (kind) {
    case BO_Add: return Compute::Add;
    case BO_Sub: return Compute::Subtract;
    case BO_Mul: return Compute::Multiply;
    case BO_Div: return Compute::Divide;
    case BO_LT: return Compute::Less;
    case BO_LE: return Compute::LessOrEqual;
    case BO_GT: return Compute::Greater;
    case BO_GE: return Compute::GreaterOrEqual;
    case BO_EQ: return Compute::Equal;
    case BO_NE: return Compute::NotEqual;
    default: return std::nullopt;
  }
}

}  // namespace

/// 0 unless the expression is a constant number.
Var Lowering::constantOf(const Expr& expression) {
  Expr::EvalResult result;
  if (!out_.followsNumbers() || numberTypeOf(unit_, expression.getType()).kind == NumberType::None ||
      !expression.EvaluateAsRValue(result, unit_) || result.HasSideEffects || asksCompiler(expression, unit_, false)) {
    return 0;
  }
  if (result.Val.isFloat() && result.Val.getFloat().isFinite())
    return out_.constant(result.Val.getFloat().convertToDouble());
  const std::optional<std::int64_t> value = result.Val.isInt() ? result.Val.getInt().tryExtValue() : std::nullopt;
  return value ? out_.integer(*value) : 0;
}

/// Which way a condition always goes, if the arms that it passes over can be left out.
std::optional<bool> Lowering::fold(const Expr& condition, std::initializer_list<const Stmt*> arms) {
  Expr::EvalResult result;
  if (!condition.getType()->isIntegralOrEnumerationType() || !condition.EvaluateAsInt(result, unit_)) return {};
  if (llvm::any_of(arms, contains<LabelStmt, SwitchCase>) || asksCompiler(condition, unit_, inLibrary_)) return {};
  return result.Val.getInt().getBoolValue();
}

Var Lowering::sizeOf(QualType type) {
  if (!out_.followsNumbers()) return 0;
  type = type.getNonReferenceType();
  if (const VariableArrayType* array = unit_.getAsVariableArrayType(type)) {
    const Expr* bound = array->getSizeExpr();
    return bound ? bytesIn(bounds_.lookup(bound), bound->getType(), array->getElementType()) : 0;
  }
  if (type->isVoidType()) return out_.integer(1);
  const bool isKnown = !type->isIncompleteType() && !type->isFunctionType() && !type->isSizelessType();
  return isKnown ? out_.integer(unit_.getTypeSizeInChars(type).getQuantity()) : 0;
}

Var Lowering::bytesIn(Var count, QualType countType, QualType element) {
  if (count == 0) return 0;
  const Var wide = convertNumber(count, countType, unit_.getPointerDiffType());
  return out_.compute(Compute::Multiply, wide, sizeOf(element));
}

Var Lowering::convertNumber(Var value, QualType from, QualType to) {
  if (!out_.followsNumbers()) return 0;
  if (to->isBooleanType()) return out_.compute(Compute::IsTrue, value);
  const NumberType source = numberTypeOf(unit_, from);
  const NumberType target = numberTypeOf(unit_, to);
  if (source.kind == NumberType::None || target.kind == NumberType::None) return 0;
  return out_.compute({.op = Compute::Convert, .left = value, .type = target, .from = source});
}

/// Numbers have been converted to one type already.
Var Lowering::arithmetic(BinaryOperatorKind kind, Var left, Var right, QualType leftType, QualType rightType) {
  if (leftType->isPointerType() != rightType->isPointerType() && BinaryOperator::isAdditiveOp(kind)) {
    if (rightType->isPointerType()) return arithmetic(kind, right, left, rightType, leftType);
    const Var bytes = bytesIn(right, rightType, leftType->getPointeeType());
    return out_.index(left, kind == BO_Add ? bytes : out_.compute(Compute::Subtract, out_.integer(0), bytes));
  }
  const std::optional<Compute::Operator> op = operatorFor(kind);
  const NumberType type = numberTypeOf(unit_, leftType);
  if (!op || (type.kind == NumberType::None && !leftType->isPointerType())) return 0;
  // With -fwrapv, the result is exact only if it fits the type, as if it were narrowed to that.
  constexpr NumberType kWide{NumberType::Signed, 64};
  if (unit_.getLangOpts().isSignedOverflowDefined() && *op < Compute::Divide &&
      type == NumberType{NumberType::Signed, 32}) {
    const Var exact = out_.compute({.op = *op, .left = left, .right = right, .type = kWide});
    return out_.compute({.op = Compute::Convert, .left = exact, .type = type, .from = kWide});
  }
  const Var result = out_.compute({.op = *op, .left = left, .right = right, .type = type});
  const bool isDifference = kind == BO_Sub && leftType->isPointerType();
  return isDifference ? out_.compute(Compute::Divide, result, sizeOf(leftType->getPointeeType())) : result;
}

}  // namespace memoize
