#include "analysis/places/Cursor.h"

#include "clang/AST/DeclTemplate.h"
#include "marks/Declarations.h"

namespace memoize {

using namespace clang;

namespace {

/// The number of elements from the first to the last of an Eigen::Ref or Eigen::Map, or -1 if a stride is negative.
Expression spanOfEigenView(const Cursor& view) {
  using enum Expression::Kind;
  const auto call = [&](const char* name) {
    return (view.isPointee ? view.pointer.arrow(name) : view.expression.dot(name)).apply(Call);
  };
  const Expression zero = Expression::integer(0);
  const Expression one = Expression::integer(1);
  const auto reach = [&](const char* stride, const char* size) {
    return call(stride).apply(Multiply, call(size).apply(Subtract, one).apply(Parentheses));
  };
  const Expression span =
      reach("outerStride", "outerSize").apply(Add, reach("innerStride", "innerSize")).apply(Add, one);
  const Expression isBackwards{Any, {call("innerStride").apply(Less, zero), call("outerStride").apply(Less, zero)}};
  return {Cases, {isBackwards, Expression::integer(-1), call("size").apply(Equal, zero), zero, span}};
}

}  // namespace

Cursor Cursor::member(const Member& member, const Naming& naming) const {
  Cursor inner = *this;
  inner.isPointee = false;
  inner.pointer = {};
  inner.location = location.plus(member.offset);
  inner.type = member.type;
  if (type.isConstQualified() && !(member.field && member.field->isMutable()) && !member.type->isReferenceType()) {
    inner.type.addConst();
  }
  if (member.field) {
    inner.path = path.then(member.field);
    const std::string field = member.field->getName().str();
    // The fields of a library's class mean nothing to the user.
    if (!isLibrary(*member.field) || !StringRef(field).starts_with("_"))
      inner.name = name == "this" ? field : name + (isPointee ? "->" : ".") + field;
  }
  if (expression.empty()) return inner;

  const std::string owner = qualifiedName(*type->getAsRecordDecl());
  if ((owner == "Eigen::Ref" || owner == "Eigen::Map") && member.type->isPointerType()) {
    inner.name = name;
    inner.count = spanOfEigenView(*this);
  }
  if (isBehindPointer()) inner.guards.push_back(pointer);
  if (member.field && naming.canSelect(*type->getAsRecordDecl(), *member.field)) {
    const std::string field = member.field->getName().str();
    inner.expression = isPointee ? pointer.arrow(field) : expression.dot(field);
    return inner;
  }
  const ASTContext& unit = type->getAsRecordDecl()->getASTContext();
  if (inner.type->isReferenceType()) inner.type = unit.getPointerType(inner.type.getNonReferenceType());
  const std::optional<std::string> typeName = unit.getLangOpts().CPlusPlus ? naming.type(inner.type) : std::nullopt;
  inner.expression = typeName ? Expression{Expression::AtOffset, {expression}, *typeName, member.offset} : Expression();
  return inner;
}

Cursor Cursor::pointee() const {
  Cursor target = *this;
  target.isOwnCopy = target.isConstant = target.isClosed = target.isArgument = false;
  if (!isArgument && !type->isArrayType()) target.location = location.target();
  if (type->isReferenceType()) {
    target.type = type.getNonReferenceType();
    return target;
  }
  target.path = path.then(nullptr);
  target.type = type->isArrayType()
                    ? type->getAsArrayTypeUnsafe()->getElementType().withCVRQualifiers(type.getCVRQualifiers())
                    : type->getPointeeType();
  target.isPointee = true;
  target.pointer = isPointee ? expression.apply(Expression::Parentheses) : expression;
  if (isPointee) target.guards.push_back(pointer);
  const FieldDecl* field = path.steps.empty() ? nullptr : path.steps.back();
  if (field && field->getType()->isPointerType() && type->isPointerType() && !isLibrary(*field) && !isConstant)
    target.links.push_back({target.pointer, target.guards});
  if (type->isPointerType()) target.pointees.push_back({target.location, {target.pointer, target.guards}, target.type});
  target.expression = target.pointer.apply(Expression::Dereference);
  if (isPointee) target.name = "*" + name;
  return target;
}

Cursor Cursor::complete() const {
  const auto* base = dyn_cast_if_present<ClassTemplateSpecializationDecl>(type->getAsCXXRecordDecl());
  constexpr std::array kBases = {"Eigen::EigenBase", "Eigen::DenseBase", "Eigen::MatrixBase", "Eigen::ArrayBase"};
  if (!base || isPointee || isOwnCopy || expression.empty() || !llvm::is_contained(kBases, qualifiedName(*base)))
    return *this;
  Cursor whole = *this;
  whole.type = base->getTemplateArgs()[0].getAsType().withCVRQualifiers(type.getCVRQualifiers());
  whole.expression = expression.method("derived");
  return whole;
}

Expression Cursor::address() const {
  if (expression.empty() || !guards.empty()) return {};
  return isPointee ? pointer : expression.apply(Expression::AddressOf);
}

PlaceName Cursor::placeName() const {
  const auto* variable = dyn_cast_if_present<VarDecl>(path.root);
  const bool isBehind = llvm::is_contained(path.steps, nullptr);
  switch (root) {
    case Parameter: return {PlaceName::Parameter, name, isBehind};
    case Self: return {PlaceName::Member, name, isBehind};
    case Capture: return {PlaceName::Capture, name, isBehind};
    case Global: return {variable->isStaticLocal() ? PlaceName::StaticLocal : PlaceName::Global, name, isBehind};
  }
  return {};
}

}  // namespace memoize
