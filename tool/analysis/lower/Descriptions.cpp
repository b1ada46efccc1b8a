// Describes what a call of the standard library does to its arguments, so that the extent analysis need not read it.
#include "analysis/lower/Lowering.h"
#include "analysis/lower/Models.h"

namespace memoize {

using namespace clang;

namespace {

class Description {
 public:
  Description(Builder& builder, const FunctionDecl& callee, ArrayRef<const Expr*> values, ArrayRef<Var> given)
      : out_(builder), callee_(callee), values_(values), given_(given) {}

  void write() {
    const std::size_t described = std::max(range(), text());
    for (std::size_t i = described; kFirstArgument + i < given_.size(); ++i) {
      const Expr& value = *values_[i];
      // A reference that the callee returns can only be used to read what is read now, or has been written since.
      const bool isOnlyRead = value.isGLValue() && value.getType().isConstQualified() &&
                              !value.getType()->isArrayType() && !callee_.getReturnType()->isPointerType();
      if (isOnlyRead) use(argument(i), value.getType(), AccessKind::Read, true);
      out_.escape(argument(i), isOnlyRead);
    }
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

  // These two return how many leading arguments they account for.
  std::size_t range() {
    const LibraryEntry* fact = findFact(LibraryEntry::Range, qualifiedName(callee_));
    if (!fact || !isPointer(0) || !isPointer(1)) return 0;
    const Var length = out_.compute({.op = Body::Compute::Subtract, .left = argument(1), .right = argument(0)});
    if (fact->use(0) != 'w') out_.accessElements(argument(0), length, AccessKind::Read, 1);
    if (fact->use(0) != 'r') out_.accessElements(argument(0), length, AccessKind::Write, 1);
    out_.escape(out_.index(argument(0)), true);
    return 2;
  }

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
};

}  // namespace

Var Lowering::callDescribed(const FunctionDecl& callee, ArrayRef<const Expr*> values, std::vector<Var> given) {
  compareEnds(callee, values, given);
  Body::Call call{.function = program_.idOf(callee), .arguments = std::move(given), .site = {}, .description = {}};
  if (out_.followsNumbers() && isLibrary(callee) && callee.getEnclosingNamespaceContext()->isStdNamespace() &&
      !callee.isVariadic()) {
    call.description = out_.nested([&] { Description(out_, callee, values, call.arguments).write(); });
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
