#include "analysis/plan/Cursor.h"

namespace memoize {

using namespace clang;

Cursor Cursor::member(const Member& member, const Naming& naming) const {
  Cursor inner = *this;
  inner.isPointee = false;
  inner.pointer.clear();
  inner.type = member.type;
  if (type.isConstQualified() && !(member.field && member.field->isMutable()) && !member.type->isReferenceType()) {
    inner.type.addConst();
  }
  if (member.field) {
    inner.path = path.then(member.field);
    const std::string field = member.field->getName().str();
    inner.name = name == "this" ? field : name + (isPointee ? "->" : ".") + field;
  }
  if (text.empty()) return inner;

  if (isPointee && pointer != "this") inner.guards.push_back(pointer);
  if (member.field && naming.canSelect(*type->getAsRecordDecl(), *member.field)) {
    inner.text = (isPointee ? pointer + "->" : text + ".") + member.field->getName().str();
    return inner;
  }
  const ASTContext& unit = type->getAsRecordDecl()->getASTContext();
  if (inner.type->isReferenceType()) inner.type = unit.getPointerType(inner.type.getNonReferenceType());
  const std::optional<std::string> typeName = naming.type(inner.type.getUnqualifiedType());
  inner.text =
      typeName ? "MEMOIZE_NAMESPACE::at<" + *typeName + ", " + std::to_string(member.offset) + ">(" + text + ")" : "";
  return inner;
}

Cursor Cursor::pointee() const {
  Cursor target = *this;
  target.isOwnCopy = target.isConstant = target.isClosed = false;
  if (type->isReferenceType()) {
    target.type = type.getNonReferenceType();
    return target;
  }
  target.path = path.then(nullptr);
  target.type = type->isArrayType()
                    ? type->getAsArrayTypeUnsafe()->getElementType().withCVRQualifiers(type.getCVRQualifiers())
                    : type->getPointeeType();
  target.isPointee = true;
  target.pointer = isPointee ? "(" + text + ")" : text;
  if (isPointee) target.guards.push_back(pointer);
  target.text = text.empty() ? "" : "*" + target.pointer;
  if (isPointee) target.name = "*" + name;
  return target;
}

std::string Cursor::address() const {
  if (text.empty() || !guards.empty()) return {};
  return isPointee ? pointer : "__builtin_addressof(" + text + ")";
}

std::string Cursor::describe() const {
  const auto* variable = dyn_cast_if_present<VarDecl>(path.root);
  const bool isBehind = llvm::is_contained(path.steps, nullptr);
  switch (root) {
    case Parameter: return quoted(name);
    case Self: return (isBehind ? "the memory behind the member " : "the member ") + quoted(name);
    case Capture: return "the captured variable " + quoted(name);
    case Global:
      return (isBehind ? "the memory behind " : "") +
             std::string(variable->isStaticLocal() ? "the static variable " : "the global ") + quoted(name);
  }
  return {};
}

}  // namespace memoize
