// Questions about types and declarations that several parts of the analysis ask.
#pragma once

#include <cstdint>

#include "analysis/library/Library.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclCXX.h"
#include "marks/Problem.h"

namespace memoize {

/// A record or an array: its value lives in memory and is handled by address.
inline bool isAggregate(clang::QualType type) { return type->isRecordType() || type->isArrayType(); }

inline bool holdsAddress(clang::QualType type) {
  return type->isPointerType() || type->isReferenceType() || type->isMemberFunctionPointerType();
}

inline clang::QualType typeOf(const clang::TypeDecl& record) { return record.getASTContext().getTypeDeclType(&record); }

/// The bytes that copying it touches: none of an empty class, and no tail padding that a neighbour may reuse.
/// One element's worth if the size is not a constant.
std::int64_t dataSize(const clang::ASTContext& unit, clang::QualType type);

/// In bytes, rounded down for a bit-field. `field` is a FieldDecl or an IndirectFieldDecl.
std::int64_t offsetOf(const clang::ValueDecl& field);

/// In bits. 0 unless it is a bit-field.
std::int64_t widthOf(const clang::FieldDecl& field);

/// A trailing array that may be longer than its type says.
bool isFlexibleArray(const clang::FieldDecl& field);

/// `base` is a direct base that is not virtual.
std::int64_t offsetOfBase(const clang::CXXRecordDecl& derived, const clang::CXXRecordDecl& base);

/// Calls `visit` with each direct base and then each named field, and their offsets. A base has no field.
void forEachMember(const clang::RecordDecl& record,
                   llvm::function_ref<void(clang::QualType, std::int64_t, const clang::FieldDecl*)> visit);

/// Calls `visit` with `record` and each of its bases, direct or not, and their offsets in a complete object.
void forEachSubobject(const clang::CXXRecordDecl& record,
                      llvm::function_ref<void(const clang::CXXRecordDecl&, std::int64_t)> visit);

struct PointerCell {
  std::int64_t offset;
  clang::QualType pointee;
};

/// Where a value of this type may hold pointers. The first element of an array stands for all.
llvm::SmallVector<PointerCell, 4> pointerCells(const clang::ASTContext& unit, clang::QualType type);

/// The library table's entry for the outermost namespace around `declaration`, or null.
const LibraryEntry* namespaceEntryOf(const clang::Decl& declaration);

/// Declared in a system header, or in a namespace that the library table lists.
bool isLibrary(const clang::Decl& declaration);

/// The argument before it was converted to `void*`.
const clang::Expr* beforeErasure(const clang::Expr* argument);

/// Visits `statement` and all within it, in source order. `visit` returns whether to go inside.
void walk(const clang::Stmt* statement, llvm::function_ref<bool(const clang::Stmt&)> visit);

inline Site siteAt(const clang::ASTContext& unit, clang::SourceLocation location) {
  return {&unit, location.getRawEncoding()};
}
inline Site siteOf(const clang::Decl& declaration) {
  return siteAt(declaration.getASTContext(), declaration.getLocation());
}

/// Visits the sizes of variable-length arrays that writing `type` evaluates.
void forEachBound(const clang::ASTContext& unit, clang::QualType type,
                  llvm::function_ref<void(const clang::Expr*)> visit);

}  // namespace memoize
