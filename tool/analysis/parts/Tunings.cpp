#include "analysis/parts/Tunings.h"

#include <cmath>

#include "analysis/ast/Naming.h"
#include "analysis/program/WholeProgram.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/Expr.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

/// The value of a plain number or of a named constant. Other expressions are left to the compiler.
std::optional<double> knownValue(const FunctionDecl& function, ArrayRef<Word> words) {
  if (llvm::none_of(words, [](const Word& word) { return word.isName; })) {
    const std::string spelled = spell(words);
    const StringRef text = spelled;
    double value = 0;
    const bool isNumber = llvm::to_float(text.contains_insensitive('x') ? text : text.rtrim("uUlLfF"), value);
    return isNumber ? std::optional(value) : std::nullopt;
  }
  if (!words.front().isName || parameterNamed(function, words.front().text)) return std::nullopt;
  const auto* variable = dyn_cast_if_present<VarDecl>(takeName(function, words));
  const bool isKnown = variable && words.empty() && variable->getType().isConstQualified() && variable->getInit() &&
                       !variable->getInit()->isValueDependent();
  const APValue* value = isKnown ? variable->evaluateValue() : nullptr;
  if (value && value->isInt()) return value->getInt().roundToDouble(value->getInt().isSigned());
  if (value && value->isFloat() && !variable->getType()->isSpecificBuiltinType(BuiltinType::LongDouble))
    return value->getFloat().convertToDouble();
  return std::nullopt;
}

bool isConstant(const NamedDecl* declaration) {
  if (isa_and_present<EnumConstantDecl, NonTypeTemplateParmDecl, TypeDecl>(declaration)) return true;
  const auto* variable = dyn_cast_if_present<VarDecl>(declaration);
  return variable && variable->getType().isConstQualified() && !variable->getType().isVolatileQualified() &&
         variable->getType()->isArithmeticType() && (variable->hasGlobalStorage() || variable->isConstexpr());
}

/// A step is read in the intercept, which the keys of memoized callers know nothing of. So all that may vary in it
/// must come from them.
Error checkStep(const FunctionDecl& function, const Mark& mark, ArrayRef<Word> words) {
  while (!words.empty()) {
    const Word& word = words.front();
    const ParmVarDecl* parameter = word.isName ? parameterNamed(function, word.text) : nullptr;
    const bool isRounded = parameter && llvm::any_of(mark.clauses, [&](const Clause& clause) {
                             return clause.kind == Clause::Round && clause.subject.front().text == word.text;
                           });
    if (isRounded) return errorAt(word, quoted(word.text) + " is rounded, so it cannot be part of a step");
    bool isFine = word.text != "this";
    if (!parameter && (word.isName || (word.text == "::" && words.size() > 1))) {
      isFine = isConstant(takeName(function, words));
    } else {
      if (parameter)
        isFine = parameter->getType()->isArithmeticType() || parameter->getType()->isTemplateTypeParmType();
      words = words.drop_front();
    }
    if (!isFine) return errorAt(word, "a step may use only constants, and numbers that are passed by value");
  }
  return Error::success();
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

/// Null unless the subject is a parameter, or a field that can be followed from one and is no bit-field.
QualType typeOfSubject(const FunctionDecl& function, ArrayRef<Word> subject) {
  const ParmVarDecl* parameter = parameterNamed(function, subject.front().text);
  QualType type = parameter ? parameter->getType().getNonReferenceType() : QualType();
  for (std::size_t i = 1; i < subject.size() && !type.isNull(); i += 2) {
    if (subject[i].text == "->") type = type->getPointeeType();
    const FieldDecl* field = type.isNull() ? nullptr : fieldNamed(type, subject[i + 1].text);
    type = field && !field->isBitField() ? field->getType().withCVRQualifiers(type.getCVRQualifiers()) : QualType();
  }
  return type;
}

Error addRange(const FunctionDecl& function, const Clause& clause, Tuning& tuning) {
  const ArrayRef<Word> subject = clause.subject;
  const QualType type = typeOfSubject(function, subject);
  if (!type.isNull() && !type->isDependentType() && !type->isRealType() && !type->isEnumeralType())
    return errorAt(subject.front(), quoted(spell(subject)) + " is not a number, so it has no range");
  const std::optional<double> low = knownValue(function, clause.operands[0]);
  const std::optional<double> high = knownValue(function, clause.operands[1]);
  if (low && high && *low > *high) return errorAt(clause.operands[0].front(), "this range is empty");
  Tuning::Range range{spell(subject), operand(clause, 0), operand(clause, 1), {}};
  for (std::size_t i = 1; i < subject.size(); ++i) {
    if (subject[i].text == "->" && subject[i - 1].text != "this") range.guards.push_back(spell(subject.take_front(i)));
  }
  tuning.ranges.push_back(std::move(range));
  return Error::success();
}

Error addRounding(const FunctionDecl& function, const Mark& mark, const Clause& clause, Tuning& tuning) {
  const ArrayRef<Word> subject = clause.subject;
  const std::string name = quoted(spell(subject));
  const ParmVarDecl* parameter = parameterNamed(function, subject.front().text);
  const auto isNotOwn = [&] {
    return errorAt(subject.front(), "'round' would change the caller's " + name +
                                        "; it takes a parameter passed by value or const reference, or a field of a "
                                        "parameter that is passed by value and is not const");
  };
  if (!parameter || llvm::any_of(subject, [](const Word& word) { return word.text == "->"; })) return isNotOwn();
  if (Error error = checkStep(function, mark, clause.operands[0])) return error;
  // In a template, each instantiation is checked instead. Any of them may make the parameter const.
  if (!parameter->getType()->isDependentType()) {
    const QualType type = typeOfSubject(function, subject);
    const bool isNumber =
        !type.isNull() && !type->isBooleanType() && !type->isEnumeralType() &&
        (type->isRealFloatingType() || (type->isIntegerType() && function.getASTContext().getTypeSize(type) <= 64));
    if (!isNumber)
      return errorAt(subject.front(),
                     name + " is not a floating-point number or an integer of 8 to 64 bits, or is a bit-field");
    const bool isOwn = !parameter->getType()->isReferenceType() && !type.isConstQualified();
    if (!isOwn && !(subject.size() == 1 && type.isConstQualified())) return isNotOwn();
    const std::optional<double> step = knownValue(function, clause.operands[0]);
    if (step && (*step <= 0 || (type->isIntegerType() && (*step != std::floor(*step) || *step >= 0x1p63)))) {
      return errorAt(clause.operands[0].front(), type->isIntegerType()
                                                     ? "the step of an integer must be a positive whole number"
                                                     : "the step must be positive");
    }
  }
  const bool needsCopy =
      subject.size() == 1 && (function.isTemplated() || parameter->getType().getNonReferenceType().isConstQualified());
  tuning.roundings.push_back({spell(subject), operand(clause, 0), needsCopy});
  return Error::success();
}

/// `rule` is for a value that is known, and is no whole number from `least` to `most`.
Error checkCount(const FunctionDecl& function, const Clause& clause, const std::string& what, double least, double most,
                 const std::string& rule) {
  const ArrayRef<Word> words = clause.operands[0];
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (isFreeName(words, i) && parameterNamed(function, words[i].text))
      return errorAt(words[i], what + " must be a constant, since one table serves all calls");
  }
  if (const std::optional<double> value = knownValue(function, words);
      value && (*value < least || *value > most || *value != std::floor(*value)))
    return errorAt(words.front(), what + " must be a whole number " + rule);
  return Error::success();
}

Error checkVersion(const FunctionDecl& function, ArrayRef<Word> words) {
  while (!words.empty()) {
    const Word& word = words.front();
    if (!word.isName && !(word.text == "::" && words.size() > 1)) {
      words = words.drop_front();
      continue;
    }
    const NamedDecl* named = parameterNamed(function, word.text) ? nullptr : takeName(function, words);
    const auto* variable = dyn_cast_if_present<VarDecl>(named);
    const bool isKnown =
        variable && isImmutable(*variable) && variable->getAnyInitializer() && isStaticallyInitialised(*variable);
    if (!isKnown && !isa_and_present<EnumConstantDecl>(named))
      return errorAt(word, "a version is made of numbers, strings, and constants whose values this file shows");
  }
  return Error::success();
}

bool areAlike(const Clause& a, const Clause& b) { return a.kind == b.kind && spell(a.subject) == spell(b.subject); }

Error add(const FunctionDecl& function, const Mark& mark, const Clause& clause, Tuning& tuning) {
  tuning.always |= clause.kind == Clause::Always;
  tuning.digest |= clause.kind == Clause::Digest;
  if (clause.kind == Clause::Policy) tuning.policy = operand(clause, 0);
  tuning.persist |= clause.kind == Clause::Persist;
  tuning.shared |= clause.kind == Clause::Shared;
  if (clause.kind == Clause::Capacity) {
    tuning.capacity = operand(clause, 0);
    return checkCount(function, clause, "a capacity", 1, HUGE_VAL, "of at least 1");
  }
  if (clause.kind == Clause::MinHits) {
    tuning.minHits = operand(clause, 0);
    if (llvm::none_of(mark.clauses, [](const Clause& other) { return other.kind == Clause::Persist; }))
      return refuse(Problem{clause.site, "'min_hits' says which results to save, so it needs 'persist'"});
    return checkCount(function, clause, "'min_hits'", 0, UINT16_MAX, "from 0 to 65535");
  }
  if (clause.kind == Clause::Version) return checkVersion(function, clause.operands[0]);
  if (clause.kind == Clause::Range) return addRange(function, clause, tuning);
  if (clause.kind == Clause::Round) return addRounding(function, mark, clause, tuning);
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
    if (Error error = add(function, mark, clause, tuning)) return error;
  }
  return tuning;
}

}  // namespace memoize
