// The transcript of types. Aliases are seen through.
#include "analysis/ast/Naming.h"
#include "analysis/fingerprint/Transcript.h"
#include "clang/AST/DeclTemplate.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

using namespace clang;

void Transcript::type(QualType written) {
  if (written.isNull()) return word("none");
  const QualType canonical = written.getCanonicalType();
  word(std::string(canonical.isLocalConstQualified() ? "c" : "") + (canonical.isLocalVolatileQualified() ? "v" : ""));
  const Type& plain = *canonical;
  const auto [known, added] = numbers_.try_emplace(&plain, numbers_.size());
  number(known->second);
  if (!added) return;

  if (const auto* builtin = dyn_cast<BuiltinType>(&plain)) {
    word(builtin->getName(PrintingPolicy(LangOptions())));
  } else if (isa<PointerType, ReferenceType>(plain)) {
    word(isa<PointerType>(plain) ? "*" : isa<LValueReferenceType>(plain) ? "&" : "&&");
    type(plain.getPointeeType());
  } else if (const auto* array = dyn_cast<ArrayType>(&plain); array && !isa<DependentSizedArrayType>(array)) {
    word("[]");
    if (const auto* fixed = dyn_cast<ConstantArrayType>(array)) number(fixed->getZExtSize());
    if (const auto* variable = dyn_cast<VariableArrayType>(array)) statement(variable->getSizeExpr());
    type(array->getElementType());
  } else if (const auto* signature = dyn_cast<FunctionProtoType>(&plain)) {
    word(signature->isVariadic() ? "(...)" : "()");
    type(signature->getReturnType());
    number(signature->getNumParams());
    for (const QualType parameter : signature->param_types()) type(parameter);
  } else if (const auto* tag = dyn_cast<TagType>(&plain)) {
    word(qualifiedName(*tag->getDecl()));
    if (const auto* enumeration = dyn_cast<EnumDecl>(tag->getDecl())) type(enumeration->getIntegerType());
    if (const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(tag->getDecl())) {
      templateArguments(instance->getTemplateArgs().asArray());
    }
  } else {
    word(QualType(&plain, 0).getAsString(sourcePolicy(*unit_)));
  }
}

// A class that is only pointed at has no layout here: other code decides whether it is complete.
void Transcript::objectType(QualType written) {
  type(written);
  if (written.isNull() || written->isDependentType()) return;
  if (const RecordDecl* record = written->getBaseElementTypeUnsafe()->getAsRecordDecl()) refer(record);
}

void Transcript::templateArguments(ArrayRef<TemplateArgument> arguments) {
  number(arguments.size());
  for (const TemplateArgument& argument : arguments) {
    switch (argument.getKind()) {
      case TemplateArgument::Type: type(argument.getAsType()); break;
      case TemplateArgument::Integral: word(llvm::toString(argument.getAsIntegral(), 10)); break;
      case TemplateArgument::Pack: templateArguments(argument.pack_elements()); break;
      default:
        std::string text;
        llvm::raw_string_ostream out(text);
        argument.print(sourcePolicy(*unit_), out, /*IncludeType=*/true);
        word(text);
    }
  }
}

}  // namespace memoize
