#include "analysis/parts/Parts.h"

#include "analysis/extents/DeclaredBound.h"
#include "analysis/extents/StringWalk.h"
#include "analysis/extents/Usage.h"
#include "analysis/places/Witnesses.h"
#include "rewrite/Spelling.h"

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

/// How to read what lies at `path`, if it is in the key and the function leaves it alone.
std::optional<Spelling> spellingOf(const Path& path, ArrayRef<Place> places, const Naming& naming) {
  const auto isOutput = [&](const Place& place) { return place.written && path.startsWith(place.path); };
  if (llvm::any_of(places, isOutput)) return std::nullopt;
  for (const Place& place : places) {
    struct {
      Part::Form form;
      std::string expression;
      std::vector<std::string> guards;
    } part{place.part.form, spell(place.part.expression, Dialect::Cxx), {}};
    for (const Expression& guard : place.part.guards) part.guards.push_back(spell(guard, Dialect::Cxx));
    const bool isPointer = part.form == Part::Elements || part.form == Part::Bytes || part.form == Part::String;
    if (isPointer && place.path == path.then(nullptr)) return Spelling{part.expression, part.guards};
    if (place.type.isNull() || place.needsCount || !path.startsWith(place.path)) continue;
    Spelling spelling{isPointer ? "(*" + part.expression + ")" : part.expression, part.guards};
    if (isPointer) spelling.guards.push_back(part.expression);
    QualType type = place.type;
    for (const FieldDecl* field : ArrayRef(path.steps).drop_front(place.path.steps.size())) {
      if (!field || !type->isRecordType() || !naming.canSelect(*type->getAsRecordDecl(), *field)) return std::nullopt;
      spelling.text += "." + field->getName().str();
      type = field->getType();
    }
    return spelling;
  }
  return std::nullopt;
}

std::string spellExtent(std::vector<Word> words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (isFreeName(words, i) && words[i].text == "strlen") words[i].text = "__builtin_strlen";  // It needs no header.
  }
  return spell(words);
}

/// The pointer parameter that leads straight to the place, or null.
const ParmVarDecl* parameterOf(const Place& place) {
  return place.path.steps.size() == 1 ? dyn_cast_if_present<ParmVarDecl>(place.path.root) : nullptr;
}

Error askForCount(const Subject& subject, const Place& place) {
  UnknownCount unknown{place.name,
                       !place.written ? UnknownCount::In
                       : place.read   ? UnknownCount::InOut
                                      : UnknownCount::Out,
                       place.part.form == Part::Bytes};
  const auto* size = llvm::find_if(subject.function.parameters(), [](const ParmVarDecl* parameter) {
    return parameter->getIdentifier() && parameter->getType()->isIntegerType() &&
           !parameter->getType()->isAnyCharacterType();
  });
  if (size != subject.function.param_end()) {
    unknown.count = Expression::name((*size)->getName().str());
  } else if (place.type->isCharType() && place.part.form != Part::Bytes && !place.written) {
    unknown.count = Expression::written("strlen(" + place.name + ")+1");
  }
  return refuse(Obstacle{std::move(unknown), chainOf(subject.program, place.needsCount)});
}

Part::Role roleOf(const Place& place, const Usage& usage, const Shapes& shapes) {
  const Clause::Kind said = place.clause ? place.clause->kind : Clause::In;
  if (!place.written && said == Clause::In) return Part::In;
  if (said == Clause::InOut || place.writtenInPieces || place.type->isUnionType()) return Part::InOut;
  const bool readsOld = place.read && usage.mayReadOld && (said != Clause::Out || usage.surelyReadsOld);
  if (readsOld) return Part::InOut;
  if (usage.writesAll && !shapes.hasOwnAssignment(place.type)) return Part::Out;
  return shapes.isPlain(place.type) ? Part::MaybeOut : Part::InOut;
}

}  // namespace

Error checkClauses(const FunctionDecl& function, const Mark& mark, const Naming& naming) {
  for (const Clause& clause : mark.clauses) {
    if (clause.kind == Clause::Trust || clause.kind == Clause::AssumePure) continue;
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

Error completeParts(const Subject& subject, std::vector<Place>& places, std::vector<Record>& records) {
  const ASTContext& unit = subject.function.getASTContext();
  const std::vector<Place> found = places;
  Error obstacles = Error::success();
  const Speller speller = [&](const Path& path) { return spellingOf(path, found, subject.naming); };
  for (Place& place : places) {
    if (place.type.isNull()) continue;
    Part& part = place.part;
    const Clause* clause = place.clause;
    if (clause && clause->kind == Clause::In && place.written) {
      obstacles = llvm::joinErrors(std::move(obstacles),
                                   refuse(Obstacle{WrittenInput{place.name}, chainOf(subject.program, place.written)}));
      continue;
    }
    // Any callee may use a global, and a span's elements are used through its members.
    const auto* root = dyn_cast_if_present<VarDecl>(place.path.root);
    const bool canFollow = !(root && root->hasGlobalStorage()) && (part.count.empty() || part.count.is(1));
    Usage usage;
    if (canFollow && (place.needsCount || place.written)) {
      usage = usageOf(place, found, subject.function, subject.program, subject.naming, speller);
    }
    if (clause && !clause->extent.empty() && part.form != Part::Object) {
      const std::string extent = spellExtent(clause->extent);
      usage.isString =
          clause->kind == Clause::In && place.type->isCharType() && extent == "__builtin_strlen(" + place.name + ")+1";
      // A null pointer's extent may not be safe to evaluate.
      const bool isSimple =
          llvm::none_of(clause->extent,
                        [](const Word& w) { return llvm::is_contained({"(", "->", "[", "/", "%"}, w.text); }) &&
          clause->extent.front().text != "*";
      part.count = isSimple
                       ? Expression::written(extent)
                       : Expression::choice(part.expression, Expression::written(extent).apply(Expression::Parentheses),
                                            Expression::integer(0));
    } else if (place.needsCount) {
      const ParmVarDecl* parameter = usage.count ? nullptr : parameterOf(place);
      if (parameter && !place.written && walksString(subject.function, *parameter)) {
        usage.isString = true;
      } else if (const auto count =
                     parameter ? declaredBound(subject.function, *parameter, subject.naming) : usage.count) {
        part.count = *count == "1" ? Expression::integer(1) : Expression::written(*count);
      } else {
        obstacles = llvm::joinErrors(std::move(obstacles), askForCount(subject, place));
        continue;
      }
    }
    if (usage.isString && part.form == Part::Elements)
      part = {.form = Part::String, .expression = part.expression, .guards = part.guards};
    part.role = roleOf(place, usage, subject.shapes);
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
