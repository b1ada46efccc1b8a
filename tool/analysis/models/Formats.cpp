// The operations that stand for a call of printf's or scanf's family.
#include "analysis/library/Format.h"
#include "analysis/models/Literals.h"
#include "analysis/models/Models.h"

namespace memoize {

using namespace clang;

namespace {

class FormattedCall {
 public:
  FormattedCall(Builder& builder, ArrayRef<ModelArgument> values) : out_(builder), values_(values) {}

  void print(const Conversion& conversion) {
    if (conversion.kind == Conversion::Errno) return out_.effect(Effect::ReadsErrno);
    if (conversion.kind == Conversion::Pointer) return out_.effect(Effect::FormatsPointer);
    // The strings in a va_list were read where it was filled, and nothing else can be reached through it.
    if (hasList()) return conversion.kind == Conversion::Count ? out_.effect(Effect::VariadicPointer) : void();
    const ModelArgument* argument = argumentOf(conversion);
    if (!argument) return;
    if (conversion.kind == Conversion::Number) {
      if (holdsAddress(argument->type)) out_.effect(Effect::FormatsPointer);
    } else if (!pointsToNumbers(*argument)) {
      out_.effect(Effect::UnknownFormat);
    } else if (conversion.kind == Conversion::String) {
      readString(out_, argument->value);
    } else if (conversion.kind == Conversion::Characters) {
      useSome(*argument, AccessKind::Read);
    } else {
      mayWriteOne(*argument);
    }
  }

  /// Input that does not match ends the scan, so no target need be written.
  void scan(const Conversion& conversion) {
    const ModelArgument* argument = argumentOf(conversion);
    if (!argument) return;
    if (conversion.allocates || conversion.kind == Conversion::Pointer) {
      const Allocation block{conversion.kind == Conversion::String ? Allocation::MallocString : Allocation::Other};
      const Var pointer = conversion.allocates ? out_.allocate(block) : out_.addressOf({Object::Unknown});
      out_.branch(0, [&] { out_.write(argument->value, out_.unit.VoidPtrTy, pointer); });
    } else if (!pointsToNumbers(*argument)) {
      out_.effect(Effect::UnknownFormat);  // Before C99, "%as" is "%ms".
    } else if (conversion.kind == Conversion::Number || conversion.kind == Conversion::Count) {
      mayWriteOne(*argument);
    } else {
      useSome(*argument, AccessKind::Read);  // What it leaves as it was is an input.
      useSome(*argument, AccessKind::Write);
    }
  }

  /// The function advances the list.
  void useList() {
    if (!hasList()) return;
    for (const AccessKind kind : {AccessKind::Read, AccessKind::Write}) out_.access(values_[0].value, kind, 1);
  }

 private:
  /// Where a va_list is a plain pointer, it is taken for a string, and a format that wants more is refused.
  [[nodiscard]] bool hasList() const {
    if (values_.size() != 1) return false;
    const QualType type = values_[0].type;
    const RecordDecl* record = (holdsAddress(type) ? type->getPointeeType() : type)->getAsRecordDecl();
    return record && declaresSameEntity(record, out_.unit.getVaListTagDecl());
  }

  const ModelArgument* argumentOf(const Conversion& conversion) {
    if (conversion.argument < values_.size()) return &values_[conversion.argument];
    out_.effect(Effect::UnknownFormat);
    return nullptr;
  }

  [[nodiscard]] bool pointsToNumbers(const ModelArgument& argument) const {
    return argument.type->isPointerType() && pointerCells(out_.unit, argument.type->getPointeeType()).empty();
  }

  void useSome(const ModelArgument& argument, AccessKind kind) {
    const QualType element = argument.type->getPointeeType();
    const std::uint8_t flags = element->isScalarType() || element->isVoidType() ? 0 : Offset::Raw;
    const std::int64_t size = std::max<std::int64_t>(dataSize(out_.unit, element), 1);
    out_.accessElements(out_.offset(argument.value, {0, flags}), 0, kind, size, true);
  }

  void mayWriteOne(const ModelArgument& argument) {
    const QualType target = argument.type->getPointeeType();
    if (!target->isScalarType()) return useSome(argument, AccessKind::Write);
    out_.branch(0, [&] { out_.write(argument.value, target, 0); });
  }

  Builder& out_;
  ArrayRef<ModelArgument> values_;
};

}  // namespace

void modelFormat(Builder& builder, bool scans, const ModelArgument& format, ArrayRef<ModelArgument> values) {
  readString(builder, format.value);
  FormattedCall call(builder, values);
  call.useList();
  const auto texts = format.expression ? literalsOf(*format.expression) : std::nullopt;
  if (!texts) return builder.effect(Effect::UnknownFormat);
  for (const StringRef text : *texts) {
    const auto conversions = scans ? parseScanFormat(text) : parsePrintFormat(text);
    if (!conversions) return builder.effect(Effect::UnknownFormat);
    const auto convert = [&] {
      for (const Conversion& conversion : *conversions) scans ? call.scan(conversion) : call.print(conversion);
    };
    texts->size() == 1 ? convert() : builder.branch(0, convert);
  }
}

}  // namespace memoize
