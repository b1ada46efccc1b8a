// Executes computations. Integers are taken to be exact, so wherever they could wrap, a requirement says they do not.
#include <climits>

#include "analysis/extents/Interpreter.h"
#include "llvm/ADT/STLExtras.h"

namespace memoize {

using Compute = Body::Compute;

namespace {

constexpr unsigned kIntBits = 32;

Value valueIf(std::optional<Polynomial> value) {
  return value && value->isSmall() ? Value(std::move(*value)) : Value();
}

bool fits(std::int64_t value, NumberType type) {
  if (type.bits >= kIntBits) return value >= 0 || type.kind == NumberType::Signed;
  const std::int64_t range = std::int64_t{1} << type.bits;
  return type.kind == NumberType::Signed ? value >= -range / 2 && value < range / 2 : value >= 0 && value < range;
}

}  // namespace

void Interpreter::execute(const Compute& compute) {
  set(compute.to, this->compute(compute, valueOf(compute.left), valueOf(compute.right)));
}

void Interpreter::execute(const Body::Select& select) {
  const std::optional<Condition> condition = conditionOf(valueOf(select.condition));
  if (condition && condition->isConstant())
    return set(select.to, valueOf(condition->kind == Condition::True ? select.left : select.right));
  set(select.to, join(valueOf(select.left), valueOf(select.right)));
}

Value Interpreter::compute(const Compute& compute, const Value& left, const Value& right) {
  const auto* address = std::get_if<Address>(&left);
  switch (compute.op) {
    case Compute::Add:
    case Compute::Subtract:
    case Compute::Multiply:
    case Compute::Divide: {
      if (const auto* other = std::get_if<Address>(&right); address && other) {
        const bool isKnown =
            address->object == other->object && address->object != kHeap && address->offset && other->offset;
        return isKnown ? valueIf(*address->offset - *other->offset) : Value();
      }
      const auto* first = std::get_if<Polynomial>(&left);
      const auto* second = std::get_if<Polynomial>(&right);
      return first && second ? arithmetic(compute, *first, *second) : Value();
    }
    case Compute::And:
    case Compute::Or:
      return Condition::logical(compute.op == Compute::And ? Condition::And : Condition::Or,
                                conditionOf(left).value_or(opaque()), conditionOf(right).value_or(opaque()));
    case Compute::Not: return conditionOf(left).value_or(opaque()).negated();
    case Compute::IsTrue: return conditionOf(left).value_or(opaque());
    case Compute::Convert: return convert(left, compute.from, compute.type);
    case Compute::StringLength:
    case Compute::Size:
    case Compute::Length: return address ? measure(compute, *address) : Value();
    default: return compare(compute, left, right);
  }
}

Value Interpreter::arithmetic(const Compute& compute, const Polynomial& left, const Polynomial& right) {
  if (compute.type.bits < kIntBits || compute.type.kind == NumberType::Real) return {};
  if (compute.op == Compute::Add) return valueIf(left + right);
  if (compute.op == Compute::Subtract) return valueIf(left - right);
  if (compute.op == Compute::Multiply) return valueIf(left * right);
  const std::int64_t divisor = right.constant().value_or(0);
  const bool mayWrap = compute.type.kind == NumberType::Unsigned;
  if (divisor <= 0 || (mayWrap && (left.upperLimit() > 0x1p63 || !requireInRange(left, compute.type)))) return {};
  return valueIf(quotient(left, divisor));
}

std::optional<Polynomial> Interpreter::quotient(const Polynomial& numerator, std::int64_t divisor) {
  if (const std::optional<std::int64_t> known = numerator.constant()) return *known / divisor;
  if (std::optional<Polynomial> exact = numerator.dividedBy(divisor)) return exact;
  if (!found_.symbols.isInput(numerator)) return std::nullopt;
  found_.symbols.noteUse({numerator});
  return Polynomial::of(found_.symbols.add({.kind = Meaning::Quotient, .numerator = numerator, .divisor = divisor}));
}

Value Interpreter::compare(const Compute& compute, const Value& left, const Value& right) {
  const auto* first = std::get_if<Polynomial>(&left);
  const auto* second = std::get_if<Polynomial>(&right);
  if (first && second) {
    found_.symbols.noteUse({*first, *second});
    const bool mayWrap = compute.type.kind == NumberType::Unsigned;
    if (mayWrap && !(requireInRange(*first, compute.type) && requireInRange(*second, compute.type))) return {};
    return Condition::compare(compute.op, *first, *second);
  }
  if (std::holds_alternative<Real>(left) && std::holds_alternative<Real>(right)) {
    return Condition{Condition::CompareReals, compute.op, Polynomial::of(std::get<Real>(left).symbol),
                     Polynomial::of(std::get<Real>(right).symbol)};
  }
  const auto* address = std::get_if<Address>(&left);
  if (const auto* other = std::get_if<Address>(&right); address && other) {
    const bool isKnown =
        address->object == other->object && address->object != kHeap && address->offset && other->offset;
    return isKnown ? Condition::compare(compute.op, *address->offset, *other->offset) : Value();
  }
  const Polynomial* number = first ? first : second;
  if (!number || *number != 0 || (compute.op != Compute::Equal && compute.op != Compute::NotEqual)) return {};
  const std::optional<Condition> isTrue = conditionOf(first ? right : left);
  if (!isTrue) return {};
  return compute.op == Compute::Equal ? isTrue->negated() : *isTrue;
}

std::optional<Condition> Interpreter::conditionOf(const Value& value) {
  if (const auto* condition = std::get_if<Condition>(&value)) return *condition;
  if (const auto* character = std::get_if<Character>(&value))
    return Condition{.kind = Condition::NonZero, .left = character->offset, .id = character->object};
  if (const auto* number = std::get_if<Polynomial>(&value)) {
    found_.symbols.noteUse({*number});
    // A product may wrap to zero.
    if (std::max(number->upperLimit(), (*number * -1).upperLimit()) > UINT_MAX) return std::nullopt;
    return Condition::compare(Compute::NotEqual, *number, 0);
  }
  const auto* address = std::get_if<Address>(&value);
  if (!address) return std::nullopt;
  if (memory_[address->object].kind == Memory::Stack) return Condition::constant(true);
  if (address->offset != Polynomial(0) || isGlobal(address->object)) return std::nullopt;
  return Condition{.kind = Condition::NonNull, .id = address->object};
}

Value Interpreter::convert(const Value& value, NumberType from, NumberType to) {
  const auto* number = std::get_if<Polynomial>(&value);
  const std::optional<std::int64_t> constant = number ? number->constant() : std::nullopt;
  if (from.kind == NumberType::Real || to.kind == NumberType::Real) {
    if (constant && to.bits == 64) return realOf(static_cast<double>(*constant));
    return from.kind == to.kind && from.bits <= to.bits ? value : Value();
  }
  if (from == to || !number) return std::holds_alternative<Address>(value) ? Value() : value;
  if (constant) return fits(*constant, to) ? value : Value();
  const bool widens = to.bits > from.bits;
  if (to.bits < kIntBits) return widens && to.kind == from.kind ? value : Value();
  // An unsigned value may have wrapped, which shows once it is widened. A signed one must always be exact.
  if (widens && from.kind == NumberType::Unsigned && !requireInRange(*number, from)) return {};
  if (!widens && to.kind == NumberType::Signed && !requireInRange(*number, to)) return {};
  return value;
}

Value Interpreter::measure(const Compute& compute, const Address& address) {
  if (compute.op == Compute::StringLength)
    return address.offset == Polynomial(0) ? valueIf(lengthOf(address.object)) : Value();
  const std::int64_t size = address.region ? address.region->span.length().constant().value_or(INT_MAX) : INT_MAX;
  const std::optional<Location> location = unchangedAt(address, size);
  std::optional<Input> container = location ? environment_.containerAt(*location, compute.container) : std::nullopt;
  if (!container) return {};
  noteUse({address.object, Span{*address.offset, *address.offset + size}, false,
           memory_[address.object].kind == Memory::Copy});
  container->expression = container->expression.method(compute.op == Compute::Size ? "size" : "length");
  return inputOf(std::move(*container), {NumberType::Unsigned, 64});
}

std::optional<Polynomial> Interpreter::lengthOf(ObjectId string) {
  std::optional<Input> pointer =
      memory_[string].kind == Memory::External ? environment_.stringAt(found_.objects[string]) : std::nullopt;
  if (!pointer) return std::nullopt;
  noteUse({string, std::nullopt, false, true});
  if (memory_[string].isWritten) found_.remeasured.insert(string);
  Polynomial length = Polynomial::of(found_.symbols.add({Meaning::StringLength, std::move(*pointer), string}));
  found_.symbols.noteUse({length});
  return length;
}

Value Interpreter::inputOf(Input input, NumberType type) {
  if (type.kind == NumberType::Real) return Real{found_.symbols.add({Meaning::Real, std::move(input)})};
  const bool isInt = type.bits < kIntBits || type == NumberType{NumberType::Signed, kIntBits};
  Polynomial value =
      Polynomial::of(found_.symbols.add({isInt ? Meaning::Int : Meaning::WideInteger, std::move(input)}));
  found_.symbols.noteRead(value);
  return value;
}

Value Interpreter::realOf(double constant) {
  // Long tables of coefficients would make the search for a symbol quadratic.
  constexpr std::size_t kMostSymbols = 256;
  if (found_.symbols.size() > kMostSymbols) return {};
  return inputOf({{.kind = Expression::Real, .real = constant}}, {NumberType::Real, 64});
}

bool Interpreter::requireInRange(const Polynomial& value, NumberType type) {
  const bool isSigned = type.kind == NumberType::Signed;
  if (!isSigned && !require(value)) return false;
  // Sizes that overflow 64 bits describe no memory.
  if (type.bits > kIntBits) return true;
  const std::int64_t greatest = isSigned ? INT_MAX : UINT_MAX;
  if (isRecording_) addSymbols(found_.assumed, value);
  return (value.upperLimit() <= static_cast<double>(greatest) || require(Polynomial(greatest) - value, true)) &&
         (!isSigned || (value * -1).upperLimit() <= -double{INT_MIN} || require(value - INT_MIN, true));
}

bool Interpreter::require(const Polynomial& value, bool mayDependOnLoops, std::optional<ObjectId> object) {
  if (value.constant()) return value.isNonNegative();
  if (!isRecording_) return true;
  const std::optional<Polynomial> least = value.isNonNegative() ? value : extreme(value, loops_, Extreme::Least);
  if (!least) return false;
  if (!least->isNonNegative()) {
    // A test of the counters may keep it from being negative, and a check of the extreme would then always fail.
    const bool isPlausible = mayDependOnLoops || *least == value || (*least - least->constantTerm()).isNonNegative();
    if (least->constant() || !isPlausible || !found_.symbols.isInput(*least)) return false;
    found_.requirements.push_back({*least, state_.guards, object});
  }
  addSymbols(found_.assumed, value);
  addSymbols(found_.assumed, *least);
  return true;
}

}  // namespace memoize
