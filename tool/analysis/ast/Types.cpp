#include "analysis/ast/Types.h"

#include "clang/AST/DeclTemplate.h"
#include "clang/AST/Expr.h"
#include "clang/AST/RecordLayout.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

using namespace clang;

namespace {

const RecordDecl* completeRecord(QualType type) {
  const RecordDecl* record = type->getAsRecordDecl();
  record = record ? record->getDefinition() : nullptr;
  return record && !record->isInvalidDecl() ? record : nullptr;
}

void addPointerCells(const ASTContext& unit, QualType type, std::int64_t offset, SmallVectorImpl<PointerCell>& cells) {
  type = unit.getBaseElementType(type);
  if (holdsAddress(type)) cells.push_back({offset, type->getPointeeType()});
  const RecordDecl* record = completeRecord(type);
  if (!record) return;
  forEachMember(*record, [&](QualType member, std::int64_t at, const FieldDecl* /*field*/) {
    // Libraries keep objects of any type in unions with a byte array: std::function, std::any, aligned_storage.
    const bool isStorage = record->isUnion() && member->isArrayType() && record->isInStdNamespace() &&
                           unit.getBaseElementType(member)->isCharType();
    if (!isStorage) return addPointerCells(unit, member, offset + at, cells);
    const std::int64_t word = dataSize(unit, unit.VoidPtrTy);
    for (std::int64_t byte = 0; byte + word <= dataSize(unit, member); byte += word) {
      cells.push_back({offset + at + byte, unit.VoidTy});
    }
  });
}

void forEachNonVirtualSubobject(const CXXRecordDecl& record, std::int64_t offset,
                                llvm::function_ref<void(const CXXRecordDecl&, std::int64_t)> visit) {
  visit(record, offset);
  for (const CXXBaseSpecifier& specifier : record.bases()) {
    if (specifier.isVirtual()) continue;
    const CXXRecordDecl* base = specifier.getType()->getAsCXXRecordDecl();
    forEachNonVirtualSubobject(*base, offset + offsetOfBase(record, *base), visit);
  }
}

}  // namespace

std::int64_t dataSize(const ASTContext& unit, QualType type) {
  if (type->isReferenceType()) type = unit.VoidPtrTy;
  if (type->isArrayType() && (type->isIncompleteType() || !type->isConstantSizeType())) {
    type = unit.getBaseElementType(type);
  }
  if (type->isIncompleteType() || type->isFunctionType() || type->isSizelessType()) return 1;
  if (const CXXRecordDecl* record = type->getAsCXXRecordDecl(); record && record->isEmpty()) return 0;
  return unit.getTypeInfoDataSizeInChars(type).Width.getQuantity();
}

std::int64_t offsetOf(const ValueDecl& field) {
  const ASTContext& unit = field.getASTContext();
  return static_cast<std::int64_t>(unit.getFieldOffset(&field) / unit.getCharWidth());
}

std::int64_t widthOf(const FieldDecl& field) {
  return field.isBitField() ? field.getBitWidth()->EvaluateKnownConstInt(field.getASTContext()).getExtValue() : 0;
}

bool isFlexibleArray(const FieldDecl& field) {
  const ConstantArrayType* array = field.getASTContext().getAsConstantArrayType(field.getType());
  const bool isLast =
      llvm::none_of(field.getParent()->fields(), [&](auto* f) { return f->getFieldIndex() > field.getFieldIndex(); });
  const bool isOldIdiom = array && array->getSize().ule(1) && isLast && field.getFieldIndex() > 0 &&
                          !field.getParent()->isUnion() && !isLibrary(field) &&
                          !isa<ClassTemplateSpecializationDecl>(field.getParent());
  return field.getType()->isIncompleteArrayType() || isOldIdiom;
}

std::int64_t offsetOfBase(const CXXRecordDecl& derived, const CXXRecordDecl& base) {
  return derived.getASTContext().getASTRecordLayout(&derived).getBaseClassOffset(&base).getQuantity();
}

void forEachMember(const RecordDecl& record, llvm::function_ref<void(QualType, std::int64_t, const FieldDecl*)> visit) {
  if (const auto* withBases = dyn_cast<CXXRecordDecl>(&record)) {
    const ASTRecordLayout& layout = record.getASTContext().getASTRecordLayout(&record);
    for (const CXXBaseSpecifier& specifier : withBases->bases()) {
      const CXXRecordDecl* base = specifier.getType()->getAsCXXRecordDecl();
      const CharUnits offset =
          specifier.isVirtual() ? layout.getVBaseClassOffset(base) : layout.getBaseClassOffset(base);
      visit(specifier.getType(), offset.getQuantity(), nullptr);
    }
  }
  for (const FieldDecl* field : record.fields()) {
    if (!field->isUnnamedBitField()) visit(field->getType(), offsetOf(*field), field);
  }
}

void forEachSubobject(const CXXRecordDecl& record, llvm::function_ref<void(const CXXRecordDecl&, std::int64_t)> visit) {
  forEachNonVirtualSubobject(record, 0, visit);
  const ASTRecordLayout& layout = record.getASTContext().getASTRecordLayout(&record);
  for (const CXXBaseSpecifier& specifier : record.vbases()) {
    const CXXRecordDecl* base = specifier.getType()->getAsCXXRecordDecl();
    forEachNonVirtualSubobject(*base, layout.getVBaseClassOffset(base).getQuantity(), visit);
  }
}

SmallVector<PointerCell, 4> pointerCells(const ASTContext& unit, QualType type) {
  SmallVector<PointerCell, 4> cells;
  addPointerCells(unit, type, 0, cells);
  return cells;
}

const LibraryEntry* namespaceEntryOf(const Decl& declaration) {
  const NamespaceDecl* outermost = nullptr;
  for (const DeclContext* scope = declaration.getLexicalDeclContext(); scope; scope = scope->getParent()) {
    if (const auto* space = dyn_cast<NamespaceDecl>(scope)) outermost = space;
  }
  const LibraryEntry* entry = outermost ? findFact(LibraryEntry::Namespace, outermost->getName()) : nullptr;
  if (!entry) return nullptr;
  // Users may have a namespace of that name, or add to the library's.
  const ASTContext& unit = declaration.getASTContext();
  const SourceManager& sources = unit.getSourceManager();
  const StringRef file = sources.getFilename(sources.getExpansionLoc(declaration.getLocation()));
  const bool isIncluded = llvm::any_of(llvm::split(entry->macros, ' '), [&](StringRef macro) {
    const auto known = unit.Idents.find(macro);
    return known != unit.Idents.end() && known->second->hadMacroDefinition();
  });
  return isIncluded && llvm::is_contained(llvm::split(file, '/'), outermost->getName()) ? entry : nullptr;
}

bool isLibrary(const Decl& declaration) {
  const SourceLocation location = declaration.getLocation();
  return (location.isValid() && declaration.getASTContext().getSourceManager().isInSystemHeader(location)) ||
         namespaceEntryOf(declaration) != nullptr;
}

const Expr* beforeErasure(const Expr* argument) {
  const auto* conversion = dyn_cast<CastExpr>(argument->IgnoreParens());
  const bool erases = conversion && conversion->getType()->isVoidPointerType() &&
                      (conversion->getCastKind() == CK_BitCast || conversion->getCastKind() == CK_NoOp);
  return erases ? beforeErasure(conversion->getSubExpr()) : argument;
}

void forEachBound(const ASTContext& unit, QualType type, llvm::function_ref<void(const Expr*)> visit) {
  for (; type->isVariablyModifiedType() && !type->isFunctionType() && !isa<TypedefType>(type);
       type = type->isArrayType() ? unit.getAsArrayType(type)->getElementType() : type->getPointeeType()) {
    if (const VariableArrayType* array = unit.getAsVariableArrayType(type)) visit(array->getSizeExpr());
  }
}

void walk(const Stmt* statement, llvm::function_ref<bool(const Stmt&)> visit) {
  if (!statement || !visit(*statement)) return;
  if (const auto* region = dyn_cast<CapturedStmt>(statement)) return walk(region->getCapturedStmt(), visit);
  for (const Stmt* child : statement->children()) walk(child, visit);
}

}  // namespace memoize
