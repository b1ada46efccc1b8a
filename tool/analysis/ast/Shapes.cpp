#include "analysis/ast/Shapes.h"

#include <array>

#include "analysis/ast/Copies.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclFriend.h"
#include "clang/AST/DeclTemplate.h"
#include "marks/Declarations.h"

namespace memoize {

using namespace clang;

namespace {

/// A library type that the runtime's codecs recognise.
struct Known {
  enum Kind : std::uint8_t {
    Fixed,    ///< Its elements lie within it.
    Owner,    ///< It owns its elements.
    Pointer,  ///< It owns one object, which is not const even if it is.
    View,
  };
  llvm::StringLiteral name;
  Kind kind;
  unsigned elements;  ///< So many leading template arguments are element types. The other classes must be empty.
};

constexpr auto kKnown = std::to_array<Known>({
    {"std::array", Known::Fixed, 1},         {"std::complex", Known::Fixed, 1},
    {"std::pair", Known::Fixed, 2},          {"std::tuple", Known::Fixed, 1},
    {"std::optional", Known::Owner, 1},      {"std::variant", Known::Owner, 1},
    {"std::monostate", Known::Owner, 0},     {"std::bitset", Known::Owner, 0},
    {"std::basic_string", Known::Owner, 1},  {"std::vector", Known::Owner, 1},
    {"std::valarray", Known::Owner, 1},      {"std::set", Known::Owner, 1},
    {"std::map", Known::Owner, 2},           {"Eigen::Matrix", Known::Owner, 1},
    {"Eigen::Array", Known::Owner, 1},       {"std::deque", Known::Owner, 1},
    {"std::list", Known::Owner, 1},          {"std::forward_list", Known::Owner, 1},
    {"std::multiset", Known::Owner, 1},      {"std::multimap", Known::Owner, 2},
    {"std::unordered_set", Known::Owner, 1}, {"std::unordered_multiset", Known::Owner, 1},
    {"std::unordered_map", Known::Owner, 2}, {"std::unordered_multimap", Known::Owner, 2},
    {"std::unique_ptr", Known::Pointer, 1},  {"std::basic_string_view", Known::View, 1},
    {"std::span", Known::View, 1},           {"std::initializer_list", Known::View, 1},
});

const Known* knownAs(QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (!record || !isLibrary(*record)) return nullptr;
  const auto* found = std::ranges::find(kKnown, StringRef(qualifiedName(*record)), &Known::name);
  return found == kKnown.end() ? nullptr : found;
}

/// The type arguments of a known type: its elements, or all the others.
SmallVector<QualType> argumentsOf(QualType type, bool elements) {
  SmallVector<QualType> types;
  const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(type->getAsCXXRecordDecl());
  if (!instance) return types;
  const ArrayRef<TemplateArgument> all = instance->getTemplateArgs().asArray();
  const unsigned count = knownAs(type)->elements;
  for (const TemplateArgument& argument : elements ? all.take_front(count) : all.drop_front(count)) {
    for (const TemplateArgument& one :
         argument.getKind() == TemplateArgument::Pack ? argument.pack_elements() : argument) {
      if (one.getKind() == TemplateArgument::Type) types.push_back(one.getAsType());
    }
  }
  return types;
}

bool refersTo(QualType parameter, const CXXRecordDecl& record) {
  const QualType type = parameter->getPointeeType().isNull() ? parameter : parameter->getPointeeType();
  if (!type->isDependentType()) return declaresSameEntity(type->getAsCXXRecordDecl(), &record);
  const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(&record);
  const auto* pattern = type->getAs<TemplateSpecializationType>();
  return instance && pattern &&
         declaresSameEntity(pattern->getTemplateName().getAsTemplateDecl(), instance->getSpecializedTemplate());
}

bool hasPadding(const ASTContext& unit, QualType number) {
  if (const auto* complex = number->getAs<ComplexType>()) number = complex->getElementType();
  return number->isRealFloatingType() && &unit.getFloatTypeSemantics(number) == &llvm::APFloat::x87DoubleExtended();
}

bool isNumber(QualType type) { return (type->isArithmeticType() || type->isEnumeralType()) && !type->isBitIntType(); }

std::string nameOf(const ASTContext& unit, QualType type) {
  return type.getUnqualifiedType().getAsString(sourcePolicy(unit));
}

TypeObstacle::Kind kindOfAddress(QualType type) {
  return type->isReferenceType() ? TypeObstacle::Reference : TypeObstacle::Pointer;
}

/// In C, the runtime takes a member without a name as a bit-field, and one of those has at most 128 bits.
void splitLastField(Record& record) {
  constexpr int kMostBits = 128;
  while (record.fields.back().kind == Record::Field::AtOffset && record.fields.back().width > kMostBits) {
    Record::Field rest = record.fields.back();
    rest.offset += kMostBits / 8;
    rest.width -= kMostBits;
    record.fields.back().width = kMostBits;
    record.fields.push_back(std::move(rest));
  }
}

}  // namespace

llvm::SmallVector<const FunctionDecl*, 1> freeFunctionsFor(const CXXRecordDecl& record, StringRef name) {
  llvm::SmallVector<const FunctionDecl*, 1> found;
  const IdentifierTable& names = record.getASTContext().Idents;
  const auto known = names.find(name);
  if (known == names.end() || !record.hasDefinition()) return found;
  const auto consider = [&](const NamedDecl* candidate) {
    const FunctionDecl* function = candidate ? candidate->getAsFunction() : nullptr;
    if (function && function->getIdentifier() == known->second && function->getNumParams() == 2 &&
        refersTo(function->getParamDecl(1)->getType(), record))
      found.push_back(function);
  };
  llvm::for_each(record.getEnclosingNamespaceContext()->lookup(known->second), consider);
  for (const FriendDecl* other : record.friends()) consider(other->getFriendDecl());
  return found;
}

bool isPacked(const FieldDecl& field) {
  const RecordDecl& record = *field.getParent();
  return field.hasAttr<PackedAttr>() || record.hasAttr<PackedAttr>() || record.hasAttr<MaxFieldAlignmentAttr>();
}

bool Shapes::hasCodec(QualType type) const {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  return record && !freeFunctionsFor(*record, "memoize_write").empty();
}

StringRef Shapes::libraryName(QualType type) const {
  const Known* known = knownAs(type);
  return known ? StringRef(known->name) : StringRef();
}

bool Shapes::isTransparent(QualType type) const {
  const RecordDecl* record = type->getAsRecordDecl();
  if (!record || !naming_.isComplete(*record) || record->isUnion() || knownAs(type) || hasCodec(type)) return false;
  if (declaresSameEntity(record, unit_.getVaListTagDecl())) return false;
  const auto* rich = dyn_cast<CXXRecordDecl>(record);
  // Compilers lay closures out differently, and the library's models do not follow the fields of streams.
  return !rich ||
         !(rich->isLambda() || rich->getNumVBases() > 0 || (rich->isDynamicClass() && rich->isInStdNamespace()));
}

std::vector<Member> Shapes::membersOf(const RecordDecl& record) const {
  std::vector<Member> members;
  forEachMember(*record.getDefinition(), [&](QualType type, std::int64_t offset, const FieldDecl* field) {
    if ((!field || field->isAnonymousStructOrUnion()) && isTransparent(type)) {
      for (Member inner : membersOf(*type->getAsRecordDecl())) {
        inner.offset += offset;
        inner.bitOffset += offset * 8;
        members.push_back(inner);
      }
    } else if (field && field->isBitField()) {
      members.push_back({type, offset, 1, field, static_cast<std::int64_t>(unit_.getFieldOffset(field))});
    } else if (dataSize(unit_, type) > 0 || (field && isFlexibleArray(*field))) {
      members.push_back({type, offset, dataSize(unit_, type), field});
    }
  });
  return members;
}

bool Shapes::holdsThroughout(QualType type, llvm::function_ref<bool(QualType)> test) const {
  Seen seen;
  return holdsThroughout(type, test, seen);
}

bool Shapes::holdsThroughout(QualType type, llvm::function_ref<bool(QualType)> test, Seen& seen) const {
  type = unit_.getBaseElementType(type).getCanonicalType();
  if (!seen.insert(type.getTypePtr()).second) return true;
  if (!test(type)) return false;
  const auto holds = [&](QualType inner) { return holdsThroughout(inner, test, seen); };
  if (knownAs(type)) return llvm::all_of(argumentsOf(type, true), holds);
  const RecordDecl* record = type->getAsRecordDecl();
  if (!record || !record->getDefinition() || hasCodec(type)) return true;
  return llvm::all_of(membersOf(*record), [&](const Member& member) { return holds(member.type); });
}

bool Shapes::isPlain(QualType type) const {
  return holdsThroughout(type, [&](QualType part) {
    const Known* known = knownAs(part);
    return known ? known->kind == Known::Fixed : isNumber(part) || isTransparent(part);
  });
}

bool Shapes::ownsAll(QualType type) const {
  return holdsThroughout(type, [&](QualType part) {
    const Known* known = knownAs(part);
    return known ? known->kind != Known::View : !holdsAddress(part) && !hasCodec(part);
  });
}

bool Shapes::isDeeplyConst(QualType type) const {
  return ownsAll(type) && holdsThroughout(type, [&](QualType part) {
           const Known* known = knownAs(part);
           const CXXRecordDecl* record = part->getAsCXXRecordDecl();
           return known ? known->kind != Known::Pointer
                        : !(record && record->hasDefinition() && record->hasMutableFields());
         });
}

bool Shapes::isDense(QualType type) const {
  type = unit_.getBaseElementType(type);
  if (!type->isRecordType()) return type->isVoidType() || (isNumber(type) && !hasPadding(unit_, type));
  if (type->isIncompleteType()) return false;
  const std::int64_t whole = unit_.getTypeSizeInChars(type).getQuantity();
  std::int64_t filled = 0;
  bool dense = true;
  forEachMember(
      *type->getAsRecordDecl()->getDefinition(), [&](QualType member, std::int64_t /*at*/, const FieldDecl* field) {
        const std::int64_t size = dataSize(unit_, member);
        dense &= size == 0 ||
                 (isDense(member) && !(field && field->isBitField()) && (!type->isUnionType() || size == whole));
        filled += size;
      });
  return dense && filled >= whole;
}

bool Shapes::mentions(QualType type, StringRef libraryPrefix) const {
  return !holdsThroughout(type, [&](QualType part) { return !libraryName(part).starts_with(libraryPrefix); });
}

QualType Shapes::elementOf(QualType type) const {
  if (!knownAs(type)) return unit_.getBaseElementType(type);
  const SmallVector<QualType> elements = argumentsOf(type, true);
  return elements.empty() ? type : elements.front();
}

bool Shapes::isView(QualType type) const {
  const Known* known = knownAs(type);
  return known && known->kind == Known::View;
}

bool Shapes::holdsView(QualType type) const {
  return !holdsThroughout(type, [&](QualType part) { return !isView(part); });
}

bool Shapes::hasDestructorWithEffects(QualType type) const {
  return !holdsThroughout(type, [&](QualType part) {
    const CXXRecordDecl* record = part->getAsCXXRecordDecl();
    bool isQuiet = true;
    if (!record || !record->hasDefinition() || record->hasTrivialDestructor() || isLibrary(*record)) return isQuiet;
    forEachSubobject(*record, [&](const CXXRecordDecl& one, std::int64_t /*offset*/) {
      const CXXDestructorDecl* destructor = one.getDestructor();
      isQuiet &= !destructor || !destructor->isUserProvided() || isLibrary(one) || !hasEffects_(*destructor);
    });
    return isQuiet;
  });
}

bool Shapes::hasOwnAssignment(QualType type) const {
  return !holdsThroughout(type, [&](QualType part) {
    const CXXRecordDecl* record = part->getAsCXXRecordDecl();
    return !record || !record->hasDefinition() || knownAs(part) || !declaresAssignment(*record->getDefinition());
  });
}

std::optional<TypeObstacle> Shapes::obstacle(QualType type, Use use) const {
  SeenAs seen;
  return obstacle(type, use, seen);
}

std::optional<TypeObstacle> Shapes::obstacle(QualType written, Use use, SeenAs& seen) const {
  const auto because = [&](TypeObstacle::Kind kind) { return TypeObstacle{kind, nameOf(unit_, written)}; };
  if (written->isVariablyModifiedType() && !isDense(written)) return because(TypeObstacle::VariableSize);
  const QualType type = unit_.getBaseElementType(written).getCanonicalType();
  if (type.isVolatileQualified()) return because(TypeObstacle::Volatile);
  if (isNumber(type) || !seen.emplace(type.getTypePtr(), use).second) return {};
  if (holdsAddress(type)) return because(kindOfAddress(type));
  if (!type->isRecordType()) return because(TypeObstacle::NotStorable);
  if (!type->isIncompleteType() && !naming_.isComplete(*type->getAsRecordDecl()))
    return because(TypeObstacle::DeclaredLater);
  if (hasCodec(type)) {
    const bool canRead = use == Use::Input || !freeFunctionsFor(*type->getAsCXXRecordDecl(), "memoize_read").empty();
    if (!canRead) return because(TypeObstacle::NoReader);
    if (use == Use::Result && !canBeMoved(*type->getAsCXXRecordDecl())) return because(TypeObstacle::Immovable);
    return {};
  }
  const Known* known = knownAs(type);
  if (!known && type->isIncompleteType()) return because(TypeObstacle::Incomplete);
  if (!known) return recordObstacle(*type->getAsRecordDecl(), use, seen);

  if (known->kind == Known::View && use != Use::Input) return because(TypeObstacle::View);
  if (known->kind == Known::Pointer && (use == Use::Output || use == Use::Element)) {
    return because(TypeObstacle::OwningPointer);
  }
  if (auto policy = policyObstacle(written, use)) return policy;
  if (use == Use::Output && known->kind != Known::Fixed) use = Use::Element;
  for (const QualType element : argumentsOf(type, true)) {
    const CXXRecordDecl* record = element->getAsCXXRecordDecl();
    if (known->kind == Known::Pointer &&
        (element->isArrayType() || (record && record->hasDefinition() && record->isPolymorphic()))) {
      return because(TypeObstacle::UnknownSize);
    }
    if (auto inner = obstacle(element, use, seen)) return inner;
  }
  return {};
}

/// A comparator, hasher, allocator or deleter is no part of a key, and a hit runs it to rebuild the container.
std::optional<TypeObstacle> Shapes::policyObstacle(QualType written, Use use) const {
  const QualType container = unit_.getBaseElementType(written).getCanonicalType();
  for (const QualType policy : argumentsOf(container, false)) {
    const CXXRecordDecl* record = policy->getAsCXXRecordDecl();
    const bool isOwnDeleter =
        knownAs(container)->kind == Known::Pointer && !(record && qualifiedName(*record) == "std::default_delete");
    if (!record || isOwnDeleter || (record->hasDefinition() && !record->isEmpty())) {
      return TypeObstacle{TypeObstacle::StatefulPolicy, nameOf(unit_, written), nameOf(unit_, policy)};
    }
    if (use == Use::Input || isLibrary(*record) || !record->hasDefinition()) continue;
    const auto hasEffects = [&](const CXXMethodDecl* method) { return method->hasBody() && hasEffects_(*method); };
    if (llvm::any_of(record->methods(), hasEffects))
      return TypeObstacle{TypeObstacle::PolicyHasEffects, nameOf(unit_, written), nameOf(unit_, policy)};
  }
  return {};
}

std::optional<TypeObstacle> Shapes::recordObstacle(const RecordDecl& declared, Use use, SeenAs& seen) const {
  const RecordDecl& record = *declared.getDefinition();
  const QualType type = typeOf(record);
  const auto because = [&](TypeObstacle::Kind kind) { return TypeObstacle{kind, nameOf(unit_, type)}; };
  if (record.isUnion()) {
    if (!type.isTriviallyCopyableType(unit_) || !pointerCells(unit_, type).empty())
      return because(TypeObstacle::MixedUnion);
    if (use != Use::Input && !isDense(type)) return because(TypeObstacle::UnevenUnion);
    if (record.isAnonymousStructOrUnion() || !unit_.getLangOpts().CPlusPlus || naming_.type(type)) return {};
    return because(TypeObstacle::Unnameable);
  }
  if (!isTransparent(type)) return because(TypeObstacle::Opaque);
  const bool isNamed = naming_.type(type).has_value();
  for (const Member& member : membersOf(record)) {
    const auto inField = [&](TypeObstacle::Kind kind) { return TypeObstacle{kind, qualifiedName(*member.field)}; };
    if (member.field && isFlexibleArray(*member.field)) return inField(TypeObstacle::FlexibleArray);
    if (member.field && holdsAddress(member.type)) return inField(kindOfAddress(member.type));
    if (auto inner = obstacle(member.type, use, seen)) return inner;
    const std::optional<Record::Field> described = fieldFor(record, member);
    if (!described)
      return member.field ? inField(TypeObstacle::UnnameableField) : because(TypeObstacle::UnnameableBase);
    if (!isNamed && (unit_.getLangOpts().CPlusPlus ? described->kind != Record::Field::Named : !isDense(type))) {
      return because(TypeObstacle::DeclaredLater);
    }
  }
  if (const auto* rich = dyn_cast<CXXRecordDecl>(&record); rich && use != Use::Input) {
    if (rich->isDynamicClass()) return because(TypeObstacle::Polymorphic);
    const auto hasEffects = [&](const CXXMethodDecl* method) {
      const auto* constructor = dyn_cast<CXXConstructorDecl>(method);
      const bool runsOnReplay =
          isa<CXXDestructorDecl>(method) || (constructor && constructor->isCopyOrMoveConstructor());
      return runsOnReplay && method->isUserProvided() && hasEffects_(*method);
    };
    if (use == Use::Output) return {};
    bool isClean = true;
    forEachSubobject(*rich, [&](const CXXRecordDecl& part, std::int64_t /*offset*/) {
      isClean &= llvm::none_of(part.methods(), hasEffects);
    });
    if (!isClean) return because(TypeObstacle::MoveHasEffects);
    if (!canBeMoved(*rich)) return because(TypeObstacle::Immovable);
    if (!copiesEveryField(*rich)) return because(TypeObstacle::UnfaithfulCopy);
  }
  return {};
}

std::optional<Record::Field> Shapes::fieldFor(const RecordDecl& record, const Member& member) const {
  const FieldDecl* field = member.field;
  if (field && field->isBitField()) {
    return Record::Field{Record::Field::Bits, field->getName().str(), member.bitOffset, widthOf(*field)};
  }
  const bool isC = !unit_.getLangOpts().CPlusPlus;
  if (field && !field->isDeprecated() && naming_.canSelect(record, *field) && (isC || !isPacked(*field))) {
    return Record::Field{.text = field->getName().str()};
  }
  const std::optional<std::string> type = naming_.type(member.type.getUnqualifiedType());
  const bool isAligned =
      member.offset % unit_.getTypeAlignInChars(member.type).getQuantity() == 0 && !(field && isPacked(*field));
  if (type && isAligned && !isC) return Record::Field{Record::Field::AtOffset, *type, member.offset};
  if (!isDense(member.type) && !member.type->isUnionType()) return std::nullopt;
  return Record::Field{Record::Field::AtOffset, "unsigned char[" + std::to_string(member.size) + "]", member.offset,
                       member.size * 8};
}

Layout Shapes::describe(QualType type, std::vector<Record>& records) const {
  Seen seen;
  return describe(type, records, seen);
}

Layout Shapes::describe(QualType type, std::vector<Record>& records, Seen& seen) const {
  type = unit_.getBaseElementType(type).getCanonicalType().getUnqualifiedType();
  const bool isC = !unit_.getLangOpts().CPlusPlus;
  if (!type->isRecordType()) return {hasPadding(unit_, type) ? Layout::LongDouble : Layout::Dense};
  if (isC ? isDense(type) || type->isUnionType() : hasCodec(type) || !seen.insert(type.getTypePtr()).second) return {};
  if (knownAs(type)) {
    for (const QualType element : argumentsOf(type, true)) describe(element, records, seen);
    return {};
  }
  Record record{naming_.type(type).value_or(""), unit_.getTypeSizeInChars(type).getQuantity(), {}};
  if (type->isUnionType()) {
    record.fields.push_back({Record::Field::AtOffset, "unsigned char[" + std::to_string(record.size) + "]"});
  } else {
    for (const Member& member : membersOf(*type->getAsRecordDecl())) {
      Record::Field& field =
          record.fields.emplace_back(fieldFor(*type->getAsRecordDecl(), member).value_or(Record::Field{}));
      if (field.width == 0) field.layout = describe(member.type, records, seen);
      if (isC) splitLastField(record);
    }
  }
  auto position = llvm::find(records, record);
  if (position == records.end()) position = records.insert(position, std::move(record));
  return {Layout::Record, static_cast<std::size_t>(position - records.begin())};
}

}  // namespace memoize
