// Decides whether a function is the library's, so that a row of the library table applies to it.
#include "analysis/ast/Types.h"
#include "analysis/program/WholeProgram.h"

namespace memoize {

using namespace clang;

const LibraryEntry* WholeProgram::findEntry(const FunctionDecl& function) {
  if (function.isReplaceableGlobalAllocationFunction()) {
    return findInLibrary(function.getReturnType()->isVoidType() ? "operator_delete" : "operator_new");
  }
  const LibraryEntry* entry = findInLibrary(qualifiedName(function));
  if (!entry) return nullptr;
  // Users may give a function of their own a name that the table has.
  if (const FunctionDecl* definition = definitionOf(idOf(function))) {
    if (!isLibrary(*definition) || entry->when == LibraryEntry::WithoutBody) return nullptr;
  } else if (!function.isExternC() && !isLibrary(*function.getFirstDecl())) {
    return nullptr;
  }
  if (entry->model == LibraryEntry::Order &&
      !function.getParamDecl(0)->getType().getNonReferenceType()->isPointerType()) {
    return nullptr;
  }
  return entry;
}

}  // namespace memoize
