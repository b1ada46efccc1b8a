#include "analysis/fingerprint/Fingerprint.h"

#include <array>

#include "analysis/fingerprint/Transcript.h"
#include "analysis/places/Witnesses.h"
#include "clang/AST/DeclTemplate.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"
#include "rewrite/Spelling.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

/// The symbol of a state changes with any edit of its file.
Expression withoutSymbol(Expression expression) {
  if (expression.kind >= Expression::StateItself && expression.kind <= Expression::StateAddress)
    expression.text.clear();
  return expression;
}

/// The bytes of keys and values have a meaning only with the plan that laid them out.
void writeLayout(const Plan& plan, Transcript& out) {
  constexpr std::array kRoles = {"in", "out", "maybe out", "inout"};
  constexpr std::array kForms = {"object",   "elements", "bytes",   "string",    "closure", "word",
                                 "contents", "nullness", "address", "alignment", "distance"};
  constexpr std::array kResults = {"none", "value", "address", "new", "malloc", "string"};
  const Dialect dialect = plan.outline.isC ? Dialect::C : Dialect::Cxx;
  for (const Part& part : plan.parts) {
    out.word(kRoles[part.role]);
    out.word(kForms[part.form]);
    // Version 1 takes the address for an alignment with a plain '&'.
    const bool isPlainAddress = part.form != Part::Distance && part.expression.kind == Expression::AddressOf;
    out.word(isPlainAddress ? "&" + spell(part.expression.operands[0], dialect)
                            : spell(withoutSymbol(part.expression), dialect));
    out.word(spell(part.savedCount.empty() ? part.count : part.savedCount, dialect));
    out.word(spell(part.guards, dialect, ","));
  }
  for (const CounterPart& counter : plan.counters) out.word("counter " + counter.name);
  for (const SuppliedState& state : plan.states) {
    out.word(state.name);
    for (const auto& [depth, offset, size, type] : state.slices) {
      for (const std::int64_t number : {depth, offset, size}) out.number(number);
      out.word(type);
    }
  }
  out.word(kResults[plan.result.kind]);
  for (const Record& record : plan.records) {
    out.word(record.type);
    for (const Record::Field& field : record.fields) {
      out.word(field.text);
      out.number(field.offset);
      out.number(field.width);
    }
  }
}

llvm::Expected<std::string> digitsOf(const Plan& plan, const Mark& mark, const FunctionDecl& instance,
                                     WholeProgram& program, Constants& constants) {
  Transcript out(program, constants);
  writeLayout(plan, out);
  // The transcript has `round` and `version`, as it has those of callees. The layout shows what the others did.
  out.word(mark.assumesPure() ? "assume_pure" : "");
  std::vector<std::string> trusted = program.namesTrustedBy(program.idOf(instance));
  llvm::sort(trusted);
  trusted.erase(llvm::unique(trusted), trusted.end());
  out.word(llvm::join(trusted, ","));
  for (const ParmVarDecl* parameter : instance.parameters()) out.word(parameter->getName());
  out.refer(&instance);
  return out.finish(trusted);
}

/// Empty unless the template's own parameters tell this instantiation from all others, in terms that any file has.
std::string conditionFor(const FunctionDecl& pattern, const FunctionDecl& instance) {
  const FunctionTemplateDecl* generic = pattern.getDescribedFunctionTemplate();
  if (!generic || pattern.getDeclContext()->isDependentContext() || !instance.getTemplateSpecializationArgs())
    return "";
  std::vector<std::string> tests;
  for (const auto [parameter, argument] :
       llvm::zip(*generic->getTemplateParameters(), instance.getTemplateSpecializationArgs()->asArray())) {
    if (parameter->isImplicit() || !parameter->getIdentifier()) return "";
    const auto* value = dyn_cast<NonTypeTemplateParmDecl>(parameter);
    const auto isStandard = [&](QualType type) {
      return type->isBuiltinType() && type->isArithmeticType() && pattern.getASTContext().getTypeSize(type) <= 64 &&
             !type->isFloat16Type();
    };
    if (argument.getKind() == TemplateArgument::Type && isStandard(argument.getAsType())) {
      tests.push_back("__is_same(" + parameter->getName().str() + ", " +
                      argument.getAsType().getAsString(sourcePolicy(pattern.getASTContext())) + ")");
    } else if (argument.getKind() == TemplateArgument::Integral && isStandard(value->getType()) &&
               !value->getType()->getContainedAutoType() &&
               llvm::APSInt::compareValues(argument.getAsIntegral(), llvm::APSInt::get(INT32_MAX)) < 0 &&
               llvm::APSInt::compareValues(argument.getAsIntegral(), llvm::APSInt::get(INT32_MIN)) > 0) {
      tests.push_back(parameter->getName().str() + " == " + llvm::toString(argument.getAsIntegral(), 10));
    } else {
      return "";
    }
  }
  return llvm::join(tests, " && ");
}

/// No more than GCC and Clang both put into __PRETTY_FUNCTION__, which tells instantiations apart at run time.
std::string signatureWithoutPlaces(const FunctionDecl& instance) {
  std::string signature = PredefinedExpr::ComputeName(PredefinedIdentKind::PrettyFunctionNoVirtual, &instance);
  // GCC does not show the type of a number, nor a wide character as one.
  for (const auto& [pattern, kept] :
       {std::pair(" at [^)]*", ""), {"([ <-][0-9]+)[uUlL]+", "\\1"}, {"\\([a-z0-9_ ]+\\)([-0-9'])", "\\1"}}) {
    const llvm::Regex detail(pattern);
    while (detail.match(signature)) signature = detail.sub(kept, signature);
  }
  llvm::SmallVector<StringRef> wide;
  while (llvm::Regex("(u8|[LuU])'(.)'").match(signature, &wide))
    signature.replace(wide[0].data() - signature.data(), wide[0].size(), std::to_string(int{wide[2][0]}));
  return signature;
}

}  // namespace

Error checkForAddresses(const Subject& subject, ArrayRef<Place> places, const Result& result) {
  Error obstacles = Error::success();
  const auto add = [&](Obstacle obstacle) {
    obstacles = llvm::joinErrors(std::move(obstacles), refuse(std::move(obstacle)));
  };
  if (result.kind == Result::Address) add({PersistenceObstacle{PersistenceObstacle::ReturnsAddress}});
  for (const Place& place : places) {
    if (place.part.form == Part::Address) add({PersistenceObstacle{PersistenceObstacle::KeyHoldsAddress, place.name}});
  }
  for (const Summary::Access& access : subject.summary.accesses) {
    const Object::Kind kind = subject.summary.nodes[access.at.node].kind;
    const bool isOfProgram = kind == Object::Global || kind == Object::Function || kind == Object::Constant;
    if (access.kind == AccessKind::Address && isOfProgram && !access.trusted && !subject.mark.assumesPure()) {
      add({PersistenceObstacle{PersistenceObstacle::UsesAddress}, chainOf(subject.program, access.witness)});
      break;
    }
  }
  return obstacles;
}

llvm::Expected<std::vector<Fingerprint>> fingerprintsOf(const Plan& plan, const Mark& mark,
                                                        ArrayRef<const FunctionDecl*> instances, WholeProgram& program,
                                                        Constants& constants) {
  std::map<std::string, std::string> byCondition, bySignature;
  for (const FunctionDecl* instance : instances) {
    llvm::Expected<std::string> digits = digitsOf(plan, mark, *instance, program, constants);
    if (!digits) return digits.takeError();
    if (const std::string condition = conditionFor(*mark.function, *instance); !condition.empty()) {
      byCondition[condition] = *digits;
    } else if (const auto [known, added] = bySignature.try_emplace(signatureWithoutPlaces(*instance), *digits);
               known->second != *digits) {
      return refuse(Obstacle{PersistenceObstacle{PersistenceObstacle::SameSignature, known->first}});
    }
  }
  std::vector<Fingerprint> fingerprints;
  fingerprints.reserve(byCondition.size());
  for (const auto& [condition, digits] : byCondition) fingerprints.push_back({condition, digits});
  if (bySignature.empty()) return fingerprints;
  Transcript together(program, constants);
  for (const auto& [signature, digits] : bySignature) {
    together.word(bySignature.size() > 1 ? signature : "");
    together.word(digits);
  }
  fingerprints.push_back({"", llvm::cantFail(together.finish({}))});
  return fingerprints;
}

}  // namespace memoize
