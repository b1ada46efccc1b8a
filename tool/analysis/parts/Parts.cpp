#include "analysis/parts/Parts.h"

#include "analysis/parts/Completion.h"
#include "analysis/parts/KeyEnvironment.h"
#include "analysis/places/Witnesses.h"
#include "support/Names.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

Error checkNames(const FunctionDecl& function, const Naming& naming, ArrayRef<Word> words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool isCalled = i + 1 < words.size() && words[i + 1].text == "(";
    if (!isFreeName(words, i) || isCalled || naming.isDeclared(words[i].text)) continue;
    std::string message = quoted(words[i].text) + " is not a parameter of " + quoted(function.getNameAsString());
    for (const ParmVarDecl* parameter : function.parameters()) {
      if (parameter->getName().edit_distance(words[i].text) * 3 <= words[i].text.size()) {
        return errorAt(words[i], message + "; did you mean " + quoted(parameter->getName()) + "?");
      }
    }
    return errorAt(words[i], std::move(message));
  }
  return Error::success();
}

Error checkParameterClause(const Clause& clause, const ParmVarDecl& parameter) {
  const Word& word = clause.subject.front();
  const QualType type = parameter.getType();
  const QualType target =
      holdsAddress(type) ? parameter.getASTContext().getBaseElementType(type->getPointeeType()) : QualType();
  const CXXRecordDecl* record = type.getNonReferenceType()->getAsCXXRecordDecl();
  const bool isSpan = record && record->isInStdNamespace() && record->getName() == "span";
  if (!clause.extent.empty() && !type.getNonReferenceType()->isPointerType()) {
    return errorAt(word, quoted(word.text) + " is not a pointer, so it takes no extent");
  }
  if (clause.kind == Clause::In || isSpan) return Error::success();
  if (target.isNull()) return errorAt(word, quoted(word.text) + " is passed by value, so it cannot be an output");
  if (target.isConstQualified())
    return errorAt(word, quoted(word.text) + " leads to a constant, so it cannot be an output");
  return Error::success();
}

}  // namespace

Error checkClauses(const FunctionDecl& function, const Mark& mark, const Naming& naming) {
  for (const Clause& clause : mark.clauses) {
    // A counter may be another file's.
    if (clause.kind == Clause::Trust || clause.kind == Clause::AssumePure || clause.kind == Clause::Counter) continue;
    if (Error error = checkNames(function, naming, clause.subject)) return error;
    if (Error error = checkNames(function, naming, clause.extent)) return error;
    if (clause.kind == Clause::Policy || clause.kind == Clause::Version) continue;
    for (const std::vector<Word>& operand : clause.operands) {
      if (Error error = checkNames(function, naming, operand)) return error;
    }
    if (!clause.describesMemory()) continue;
    const ParmVarDecl* parameter =
        clause.subject.size() == 1 ? parameterNamed(function, clause.subject[0].text) : nullptr;
    if (parameter && !parameter->getType()->isDependentType()) {
      if (Error error = checkParameterClause(clause, *parameter)) return error;
    }
    const Clause& first = *llvm::find_if(mark.clauses, [&](const Clause& other) {
      return other.describesMemory() && spell(other.subject) == spell(clause.subject);
    });
    if (first.kind != clause.kind || spell(first.extent) != spell(clause.extent)) {
      return errorAt(clause.subject.front(),
                     quoted(spell(clause.subject)) + " already has another clause; use 'inout' for both directions");
    }
  }
  return Error::success();
}

Error checkCounters(const Subject& subject, ArrayRef<CounterPart> counters) {
  for (const Clause& clause : subject.mark.clauses) {
    const auto isMeant = [&](const CounterPart& counter) { return nameCovers(spell(clause.subject), counter.name); };
    if (clause.kind != Clause::Counter || llvm::any_of(counters, isMeant)) continue;
    if (Error error = checkNames(subject.function, subject.naming, clause.subject)) return error;
  }
  return Error::success();
}

Error completeParts(const Subject& subject, std::vector<Place>& places, std::vector<Record>& records) {
  const ASTContext& unit = subject.function.getASTContext();
  KeyEnvironment environment(subject, places);
  const Body& body = subject.bodies.body(subject.program.idOf(subject.function));
  const Footprint footprint =
      llvm::any_of(places, Completion::needsFootprint) ? footprintOf(body, environment) : Footprint();
  const std::optional<Footprint> cautious =
      subject.mark.outlivesProcess() ? std::optional(cautiousFootprintOf(body, environment, footprint)) : std::nullopt;
  Error obstacles = Error::success();
  for (Place& place : places) {
    if (place.isInVersion) continue;
    if (Error error = Completion(subject, footprint, cautious ? *cautious : footprint, environment, place).run()) {
      obstacles = llvm::joinErrors(std::move(obstacles), std::move(error));
      continue;
    }
    if (place.type.isNull()) continue;
    Part& part = place.part;
    part.layout = subject.shapes.describe(place.type, records);
    if (place.type->isArithmeticType() || place.type->isEnumeralType()) part.size = dataSize(unit, place.type);
  }
  return obstacles;
}

llvm::Expected<Result> resultOf(const Subject& subject, std::vector<Record>& records) {
  const ASTContext& unit = subject.function.getASTContext();
  const QualType type = subject.function.getReturnType();
  if (type->isVoidType()) return Result{};
  if (type->isReferenceType()) return refuse(Obstacle{ResultObstacle{ResultObstacle::Reference}});

  Result result{Result::Value, {}, unit.getTypeSizeInChars(type).getQuantity()};
  result.hasConstMembers = type->isRecordType() && type->castAs<RecordType>()->hasConstFields();
  QualType stored = type;
  if (type->isPointerType()) {
    stored = type->getPointeeType();
    std::optional<Result::Kind> kind;
    for (const Pointer pointer : subject.summary.returned) {
      const Object object = subject.summary.nodes[pointer.node];
      const bool isGlobal = object.kind == Object::Global && !subject.program.globalIn(object.id, unit).getTLSKind();
      Result::Kind one = Result::Address;
      if (object.kind == Object::Fresh) {
        const Allocation block = subject.program.allocation(object.id);
        const bool isStart = pointer.offset.bytes == 0 && !(pointer.offset.flags & ~Offset::Raw);
        const bool isOne =
            isStart && !stored->isIncompleteType() && block.size == unit.getTypeSizeInChars(stored).getQuantity();
        if (!(isStart && block.kind == Allocation::MallocString) && !(isOne && block.kind != Allocation::Other)) {
          return refuse(Obstacle{ResultObstacle{ResultObstacle::UnknownSize}});
        }
        if (block.kind == Allocation::MallocString && subject.summary.mayBeWritten(pointer.node))
          return refuse(Obstacle{ResultObstacle{ResultObstacle::ChangedString}});
        one = block.kind == Allocation::New      ? Result::New
              : block.kind == Allocation::Malloc ? Result::Malloc
                                                 : Result::MallocString;
      } else if (!isGlobal && object.kind != Object::Constant && object.kind != Object::Function) {
        return refuse(Obstacle{ResultObstacle{ResultObstacle::IntoArgument}});
      }
      if (kind.value_or(one) != one) return refuse(Obstacle{ResultObstacle{ResultObstacle::MixedPointers}});
      kind = one;
    }
    result.kind = kind.value_or(Result::Address);
    if (result.kind == Result::Address || result.kind == Result::MallocString) return result;
  }
  if (std::optional<TypeObstacle> why = subject.shapes.obstacle(stored, Use::Result)) {
    Obstacle obstacle{ResultObstacle{ResultObstacle::CannotBeStored, std::move(why)}};
    const CXXRecordDecl* record = stored->getAsCXXRecordDecl();
    if (record && !isLibrary(*record)) obstacle.advice.push_back({Advice::Codec});
    return refuse(std::move(obstacle));
  }
  result.layout = subject.shapes.describe(stored, records);
  return result;
}

}  // namespace memoize
