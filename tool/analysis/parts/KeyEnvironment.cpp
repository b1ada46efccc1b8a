#include "analysis/parts/KeyEnvironment.h"

#include "analysis/lower/Lower.h"
#include "analysis/models/Builder.h"

namespace memoize {

using namespace clang;

/// Null for a parameter that the intercept cannot name.
const ParmVarDecl* KeyEnvironment::parameterAt(unsigned slot) const {
  const FunctionDecl& function = subject_.function;
  if (slot < kFirstArgument || slot - kFirstArgument >= function.getNumParams()) return nullptr;
  const ParmVarDecl* parameter = function.getParamDecl(slot - kFirstArgument);
  const ParmVarDecl* written =
      parameter->getIdentifier() ? parameterNamed(*subject_.mark.function, parameter->getName()) : nullptr;
  return written && !written->isParameterPack() ? parameter : nullptr;
}

Environment::Argument KeyEnvironment::argument(unsigned slot) {
  if (slot == kThisSlot) return {Argument::Address};
  const ParmVarDecl* parameter = parameterAt(slot);
  if (!parameter) return {};
  const QualType type = parameter->getType();
  if (type->isPointerType() || type->isReferenceType()) return {Argument::Address};
  if (isAggregate(type)) return {Argument::Copy};
  const NumberType number = numberTypeOf(parameter->getASTContext(), type);
  const bool isKeyed = llvm::any_of(places_, [&](const Place& place) { return place.path.root == parameter; });
  if (!isKeyed || number.kind == NumberType::None) return {};
  return {Argument::Number, number, {Expression::name(parameter->getNameAsString())}};
}

Expression KeyEnvironment::memberAt(Expression object, QualType type, std::int64_t offset, IsWanted isWanted) const {
  if (offset == 0 && isWanted(type)) return object;
  if (!subject_.shapes.isTransparent(type)) return {};
  const RecordDecl& record = *type->getAsRecordDecl();
  for (const Member& member : subject_.shapes.membersOf(record)) {
    if (offset < member.offset || offset >= member.offset + member.size) continue;
    if (!member.field || member.field->isBitField() || !subject_.naming.canSelect(record, *member.field)) break;
    return memberAt(object.dot(member.field->getNameAsString()), member.type, offset - member.offset, isWanted);
  }
  return {};
}

std::optional<Input> KeyEnvironment::inputAt(const Location& location, IsWanted isWanted) const {
  for (const Place& place : places_) {
    const Part& part = place.part;
    const bool isPointee = part.form == Part::Elements && part.count.is(1) && !place.needsCount &&
                           !(place.clause && !place.clause->extent.empty());
    if (place.type.isNull() || place.written || place.hasSkippedWrite || (part.form != Part::Object && !isPointee) ||
        place.location.start() != location.start() || location.offset < place.location.offset) {
      continue;
    }
    const Expression whole =
        isPointee ? part.expression.apply(Expression::Dereference).apply(Expression::Parentheses) : part.expression;
    Input input{memberAt(whole, place.type, location.offset - place.location.offset, isWanted), part.guards};
    if (isPointee) input.guards.push_back(part.expression);
    if (!input.expression.empty()) return input;
  }
  return std::nullopt;
}

std::optional<Input> KeyEnvironment::numberAt(const Location& location, NumberType type) {
  return inputAt(location, [&](QualType one) { return numberTypeOf(subject_.function.getASTContext(), one) == type; });
}

std::optional<Input> KeyEnvironment::containerAt(const Location& location, std::uint32_t type) {
  return inputAt(location, [&](QualType one) { return subject_.program.idOf(one) == type; });
}

std::optional<Input> KeyEnvironment::pointerTo(const Location& object) {
  if (object.root.kind == Object::Parameter && object.loads.empty()) {
    const ParmVarDecl* parameter = parameterAt(object.root.id);
    if (!parameter || !parameter->getType()->isPointerType()) return std::nullopt;
    return Input{Expression::name(parameter->getNameAsString())};
  }
  for (const Place& place : places_) {
    for (const Pointee& pointee : place.pointees) {
      if (pointee.location == object) return Input{pointee.link.pointer, pointee.link.guards};
    }
  }
  return std::nullopt;
}

std::optional<Input> KeyEnvironment::stringAt(const Location& object) {
  const auto place =
      llvm::find_if(places_, [&](const Place& one) { return !one.type.isNull() && one.location == object; });
  std::optional<Input> string = place == places_.end() ? std::nullopt : pointerTo(object);
  if (!string) return std::nullopt;
  string->guards.push_back(string->expression);
  const ASTContext& unit = subject_.function.getASTContext();
  if (!unit.hasSameUnqualifiedType(place->type, unit.CharTy))
    string->expression = string->expression.apply(Expression::Characters);
  return string;
}

bool KeyEnvironment::isWritten(const Location& object) {
  return llvm::any_of(places_, [&](const Place& place) {
    return (place.written || place.hasSkippedWrite) && place.location.start() == object;
  });
}

bool KeyEnvironment::mayOverwriteInputs() {
  const auto mayHoldInteger = [](const Place& place) {
    return !place.type.isNull() && !place.part.isOwnCopy && !place.type->getBaseElementTypeUnsafe()->isFloatingType();
  };
  return llvm::any_of(places_, [&](const Place& place) { return place.written && mayHoldInteger(place); }) &&
         llvm::any_of(places_,
                      [&](const Place& place) { return !place.written && !place.needsCount && mayHoldInteger(place); });
}

const Body* KeyEnvironment::bodyOf(FunctionId callee) {
  const auto [known, added] = bodies_.try_emplace(callee);
  if (!added) return known->second;
  WholeProgram& program = subject_.program;
  const FunctionDecl& declaration = program.declarationOf(callee);
  // Other units are known by their summaries.
  const FunctionDecl* definition = declaration.hasBody() ? program.definitionOf(callee) : nullptr;
  if (!definition || isLibrary(*definition) || definition->isVariadic() || originalOf(*definition)) return nullptr;
  const Mark* mark = program.linker().markOf(*definition);
  const auto rounds = [](const Clause& clause) { return clause.kind == Clause::Round; };
  return mark && llvm::any_of(mark->clauses, rounds) ? nullptr : known->second = &subject_.bodies.body(callee);
}

bool KeyEnvironment::mayNotReturn(FunctionId callee) {
  return subject_.summary.mayNotReturn && (callee == kNoFunction || subject_.summaries.of(callee).mayNotReturn);
}

}  // namespace memoize
