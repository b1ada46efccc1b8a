// Decides whether a function is the library's, so that a row of the library table applies to it.
#include "analysis/ast/Types.h"
#include "analysis/program/WholeProgram.h"
#include "clang/AST/Attr.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {

using namespace clang;

namespace {

/// With -fno-builtin Clang recognises no library function, but it still knows the types of their builtin forms.
bool hasTypeOfBuiltin(const FunctionDecl& function) {
  const ASTContext& unit = function.getASTContext();
  const auto builtin = unit.Idents.find(("__builtin_" + function.getName()).str());
  const unsigned id = builtin == unit.Idents.end() ? 0 : builtin->second->getBuiltinID();
  // A builtin that no library has, such as __builtin_trap, never comes here: the table spells it with its prefix.
  if (id == 0 || !unit.BuiltinInfo.isLibFunction(id)) return false;
  ASTContext::GetBuiltinTypeError error = ASTContext::GE_None;
  const QualType type = unit.GetBuiltinType(id, error);
  const auto* real = error == ASTContext::GE_None && !type.isNull() ? type->getAs<FunctionProtoType>() : nullptr;
  const auto* declared = function.getType()->getAs<FunctionProtoType>();
  const auto isSame = [&](QualType a, QualType b) { return unit.hasSameUnqualifiedType(a, b); };
  return real && declared && real->isVariadic() == declared->isVariadic() &&
         isSame(real->getReturnType(), declared->getReturnType()) &&
         std::ranges::equal(real->param_types(), declared->param_types(), isSame);
}

/// `double sin(double) asm("my_sin");`
bool isRenamedByUser(const FunctionDecl& function) {
  const auto* label = function.getMostRecentDecl()->getAttr<AsmLabelAttr>();
  return label && label->getLocation().isValid() &&
         !function.getASTContext().getSourceManager().isInSystemHeader(label->getLocation());
}

/// Whether the declarations show that this is the function that the table means by its name.
bool isDeclaredByLibrary(const FunctionDecl& function) {
  if (isRenamedByUser(function)) return false;
  if (function.getBuiltinID() != 0) return true;
  const bool isInHeader =
      llvm::any_of(function.redecls(), [](const FunctionDecl* one) { return !one->isImplicit() && isLibrary(*one); });
  if (function.isExternC()) return isInHeader || (function.getIdentifier() && hasTypeOfBuiltin(function));
  if (!function.getDeclContext()->getRedeclContext()->isTranslationUnit()) return isLibrary(*function.getFirstDecl());
  // Any library may overload a C function. glibc gives its own overloads the symbol of the C function.
  return isInHeader && (function.hasAttr<AsmLabelAttr>() || function.getNameAsString().starts_with("_"));
}

bool isOfUser(const FunctionDecl* definition) { return definition && !isLibrary(*definition); }

}  // namespace

const LibraryEntry* WholeProgram::findEntry(const FunctionDecl& function) {
  if (function.isReplaceableGlobalAllocationFunction()) {
    return findInLibrary(function.getReturnType()->isVoidType() ? "__builtin_operator_delete"
                                                                : "__builtin_operator_new");
  }
  const LibraryEntry* entry = findInLibrary(qualifiedName(function));
  if (!entry || !isDeclaredByLibrary(function)) return nullptr;

  // A definition of the user's counts even if it is weak or has rivals, and so cannot be analysed.
  const FunctionDecl* definition = definitionOf(idOf(function));
  if (isOfUser(definition) || isOfUser(function.getDefinition())) return nullptr;
  if (!definition && !entry->isAllocator() && !linker_.rivalDefinitionsOf(function).empty()) return nullptr;
  if (definition && entry->when == LibraryEntry::WithoutBody) return nullptr;

  const auto isPointer = [](const ParmVarDecl* p) { return p->getType().getNonReferenceType()->isPointerType(); };
  return entry->model != LibraryEntry::Order || llvm::all_of(function.parameters(), isPointer) ? entry : nullptr;
}

}  // namespace memoize
