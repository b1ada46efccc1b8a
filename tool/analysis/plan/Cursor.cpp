#include "analysis/plan/Cursor.h"

#include "clang/AST/DeclTemplate.h"
#include "llvm/Support/FormatVariadic.h"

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
    // The fields of a library's class mean nothing to the user.
    if (!isLibrary(*member.field) || !StringRef(field).starts_with("_"))
      inner.name = name == "this" ? field : name + (isPointee ? "->" : ".") + field;
  }
  if (text.empty()) return inner;

  const std::string owner = qualifiedName(*type->getAsRecordDecl());
  if ((owner == "Eigen::Ref" || owner == "Eigen::Map") && member.type->isPointerType()) {
    inner.name = name;
    inner.count = llvm::formatv(
        "({0}innerStride() < 0 || {0}outerStride() < 0 ? -1 : {0}size() == 0 ? 0 : "
        "{0}outerStride() * ({0}outerSize() - 1) + {0}innerStride() * ({0}innerSize() - 1) + 1)",
        isPointee ? pointer + "->" : text + ".");
  }
  if (isPointee && pointer != "this") inner.guards.push_back(pointer);
  if (member.field && naming.canSelect(*type->getAsRecordDecl(), *member.field)) {
    inner.text = (isPointee ? pointer + "->" : text + ".") + member.field->getName().str();
    return inner;
  }
  const ASTContext& unit = type->getAsRecordDecl()->getASTContext();
  if (inner.type->isReferenceType()) inner.type = unit.getPointerType(inner.type.getNonReferenceType());
  const std::optional<std::string> typeName = naming.type(inner.type);
  inner.text = typeName
                   ? "MEMOIZE_NAMESPACE::member<" + *typeName + ", " + std::to_string(member.offset) + ">(" + text + ")"
                   : "";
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
  const FieldDecl* field = path.steps.empty() ? nullptr : path.steps.back();
  if (field && field->getType()->isPointerType() && type->isPointerType() && !isLibrary(*field) && !isConstant)
    target.links.push_back({target.pointer, target.guards});
  target.text = text.empty() ? "" : "*" + target.pointer;
  if (isPointee) target.name = "*" + name;
  return target;
}

Cursor Cursor::complete() const {
  const auto* base = dyn_cast_if_present<ClassTemplateSpecializationDecl>(type->getAsCXXRecordDecl());
  constexpr std::array kBases = {"Eigen::EigenBase", "Eigen::DenseBase", "Eigen::MatrixBase", "Eigen::ArrayBase"};
  if (!base || isPointee || isOwnCopy || text.empty() || !llvm::is_contained(kBases, qualifiedName(*base)))
    return *this;
  Cursor whole = *this;
  whole.type = base->getTemplateArgs()[0].getAsType().withCVRQualifiers(type.getCVRQualifiers());
  whole.text += ".derived()";
  return whole;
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
    case Self:
      if (name == "this") return "its own object";
      return (isBehind ? "the memory behind the member " : "the member ") + quoted(name);
    case Capture: return "the captured variable " + quoted(name);
    case Global:
      return (isBehind ? "the memory behind " : "") +
             std::string(variable->isStaticLocal() ? "the static variable " : "the global ") + quoted(name);
  }
  return {};
}

}  // namespace memoize
