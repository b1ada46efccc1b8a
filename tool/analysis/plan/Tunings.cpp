#include "analysis/plan/Tunings.h"

#include <cmath>

#include "analysis/plan/Naming.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

Error errorAt(const Word& word, std::string message) { return refuse(Problem{word.site, std::move(message)}); }

/// The value of a plain number. Other expressions are left to the compiler.
std::optional<double> literal(ArrayRef<Word> words) {
  const std::string spelled = spell(words);
  StringRef text = spelled;
  if (!text.contains_insensitive('x')) text = text.rtrim("uUlLfF");
  double value = 0;
  const bool isNumber = llvm::none_of(words, [](const Word& word) { return word.isName; });
  return isNumber && llvm::to_float(text, value) ? std::optional(value) : std::nullopt;
}

std::string operand(const Clause& clause, std::size_t index) {
  const std::vector<Word>& words = clause.operands[index];
  return words.size() == 1 ? spell(words) : "(" + spell(words) + ")";
}

const FieldDecl* fieldNamed(QualType type, StringRef name) {
  const RecordDecl* record = type->getAsRecordDecl();
  if (!record) return nullptr;
  const auto found = llvm::find_if(record->fields(), [&](const FieldDecl* field) { return field->getName() == name; });
  return found == record->field_end() ? nullptr : *found;
}

/// Null unless the subject is a parameter, or a field that can be followed from one.
QualType typeOfSubject(const FunctionDecl& function, ArrayRef<Word> subject) {
  const ParmVarDecl* parameter = parameterNamed(function, subject.front().text);
  QualType type = parameter ? parameter->getType().getNonReferenceType() : QualType();
  for (std::size_t i = 1; i < subject.size() && !type.isNull(); i += 2) {
    if (subject[i].text == "->") type = type->getPointeeType();
    const FieldDecl* field = type.isNull() ? nullptr : fieldNamed(type, subject[i + 1].text);
    type = field ? field->getType().withCVRQualifiers(type.getCVRQualifiers()) : QualType();
  }
  return type;
}

Error addRange(const FunctionDecl& function, const Clause& clause, Tuning& tuning) {
  const ArrayRef<Word> subject = clause.subject;
  const QualType type = typeOfSubject(function, subject);
  if (!type.isNull() && !type->isDependentType() && !type->isRealType() && !type->isEnumeralType())
    return errorAt(subject.front(), quoted(spell(subject)) + " is not a number, so it has no range");
  const std::optional<double> low = literal(clause.operands[0]);
  const std::optional<double> high = literal(clause.operands[1]);
  if (low && high && *low > *high) return errorAt(clause.operands[0].front(), "this range is empty");
  Tuning::Range range{spell(subject), operand(clause, 0), operand(clause, 1), {}};
  for (std::size_t i = 1; i < subject.size(); ++i) {
    if (subject[i].text == "->" && subject[i - 1].text != "this") range.guards.push_back(spell(subject.take_front(i)));
  }
  tuning.ranges.push_back(std::move(range));
  return Error::success();
}

Error addRounding(const FunctionDecl& function, const Clause& clause, Tuning& tuning) {
  const ArrayRef<Word> subject = clause.subject;
  const std::string name = quoted(spell(subject));
  const ParmVarDecl* parameter = parameterNamed(function, subject.front().text);
  const auto isNotOwn = [&] {
    return errorAt(subject.front(), "'round' would change the caller's " + name +
                                        "; it takes a parameter passed by value or const reference, or a field of a "
                                        "parameter that is passed by value and is not const");
  };
  if (!parameter || llvm::any_of(subject, [](const Word& word) { return word.text == "->"; })) return isNotOwn();
  // In a template, each instantiation is checked instead. Any of them may make the parameter const.
  if (!parameter->getType()->isDependentType()) {
    const QualType type = typeOfSubject(function, subject);
    const bool isNumber =
        !type.isNull() && !type->isBooleanType() && !type->isEnumeralType() &&
        (type->isRealFloatingType() || (type->isIntegerType() && function.getASTContext().getTypeSize(type) <= 64));
    if (!isNumber)
      return errorAt(subject.front(), name + " is not a floating-point number or an integer of up to 64 bits");
    const bool isOwn = !parameter->getType()->isReferenceType() && !type.isConstQualified();
    if (!isOwn && !(subject.size() == 1 && type.isConstQualified())) return isNotOwn();
    const std::optional<double> step = literal(clause.operands[0]);
    if (step && (*step <= 0 || (type->isIntegerType() && *step != std::floor(*step)))) {
      return errorAt(clause.operands[0].front(), type->isIntegerType()
                                                     ? "the step of an integer must be a positive whole number"
                                                     : "the step must be positive");
    }
  }
  const bool isConstant =
      subject.size() == 1 && (function.isTemplated() || parameter->getType().getNonReferenceType().isConstQualified());
  tuning.roundings.push_back({spell(subject), operand(clause, 0), isConstant});
  return Error::success();
}

Error setCapacity(const FunctionDecl& function, const Clause& clause, Tuning& tuning) {
  const ArrayRef<Word> words = clause.operands[0];
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (isFreeName(words, i) && parameterNamed(function, words[i].text))
      return errorAt(words[i], "a capacity must be a constant, since one table serves all calls");
  }
  if (const std::optional<double> value = literal(words); value && (*value < 1 || *value != std::floor(*value)))
    return errorAt(words.front(), "a capacity must be a whole number of at least 1");
  tuning.capacity = operand(clause, 0);
  return Error::success();
}

bool areAlike(const Clause& a, const Clause& b) { return a.kind == b.kind && spell(a.subject) == spell(b.subject); }

Error add(const FunctionDecl& function, const Clause& clause, Tuning& tuning) {
  tuning.always |= clause.kind == Clause::Always;
  tuning.digest |= clause.kind == Clause::Digest;
  if (clause.kind == Clause::Policy) tuning.policy = operand(clause, 0);
  if (clause.kind == Clause::Capacity) return setCapacity(function, clause, tuning);
  if (clause.kind == Clause::Range) return addRange(function, clause, tuning);
  if (clause.kind == Clause::Round) return addRounding(function, clause, tuning);
  return Error::success();
}

}  // namespace

llvm::Expected<Tuning> tuningOf(const FunctionDecl& function, const Mark& mark) {
  Tuning tuning;
  for (const Clause& clause : mark.clauses) {
    if (!clause.isTuning()) continue;
    // A declaration and the definition may say the same.
    const Clause& first = *llvm::find_if(mark.clauses, [&](const Clause& other) { return areAlike(other, clause); });
    if (!std::ranges::equal(first.operands, clause.operands, {}, spell, spell))
      return refuse(Problem{clause.site, "this clause contradicts an earlier one", {{first.site, "given here"}}});
    if (&first != &clause) continue;
    if (Error error = add(function, clause, tuning)) return error;
  }
  return tuning;
}

}  // namespace memoize
