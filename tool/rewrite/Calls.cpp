#include "rewrite/Calls.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "rewrite/Edit.h"

namespace memoize {

namespace {

std::string optionsOf(const Plan& plan) {
  const Tuning& tuning = plan.tuning;
  Lines options;
  if (!tuning.policy.empty()) options.push_back("MEMOIZE_" + llvm::StringRef(tuning.policy).upper());
  if (tuning.always) options.emplace_back("MEMOIZE_ALWAYS");
  if (tuning.digest) options.emplace_back("MEMOIZE_DIGEST");
  if (tuning.persist) options.emplace_back("MEMOIZE_PERSIST");
  if (tuning.shared) options.emplace_back("MEMOIZE_SHARED");
  if (plan.isGuarded || !plan.needs.empty())
    options.emplace_back(plan.hasGuardsOnOtherThreads ? "MEMOIZE_GUARDED_IN_ALL_THREADS" : "MEMOIZE_GUARDED");
  if (options.empty() && tuning.capacity.empty()) return "";
  return (options.empty() ? "0" : llvm::join(options, " | ")) + ", " +
         (tuning.capacity.empty() ? "0" : tuning.capacity);
}

/// An instantiation that was not seen has no fingerprint, and keeps nothing.
std::string persistenceOf(const Plan& plan) {
  if (plan.fingerprints.empty()) return "";
  std::string text = "MEMOIZE_LASTING(";
  for (const Fingerprint& one : plan.fingerprints)
    text +=
        one.condition.empty() ? stringLiteral(one.digits) : one.condition + " ? " + stringLiteral(one.digits) + " : ";
  if (!plan.fingerprints.back().condition.empty()) text += "MEMOIZE_NULL";
  return text + ", " + (plan.tuning.minHits.empty() ? "0" : plan.tuning.minHits) + ")";
}

std::string needsOf(const Plan& plan) {
  std::string text;
  for (const auto& [symbol, source] : plan.needs) text += "{&" + symbol + ", " + stringLiteral(source) + "}, ";
  return text;
}

}  // namespace

std::string tableDesign(const Plan& plan) { return optionsOf(plan) + persistenceOf(plan) + needsOf(plan); }

bool hasCostlyKey(const Plan& plan) {
  return !bypassCondition(plan).empty() || std::ranges::count(plan.parts, Part::Word, &Part::form) > 0;
}

Lines tableDeclaration(const Plan& plan, const std::string& name, const std::string& ownSignature) {
  const std::string signature = plan.signature.empty() ? ownSignature : stringLiteral(plan.signature);
  const std::string options = optionsOf(plan);
  const std::string start = "static memoize_table " + name + " = MEMOIZE_TABLE_INIT";
  const std::string arguments = stringLiteral(plan.name) + ", " + signature + ", __FILE__, " +
                                std::to_string(plan.outline.line) + (options.empty() ? "" : ", " + options);
  const bool lasts = !plan.fingerprints.empty();
  Lines lines;
  if (lasts) lines.push_back("static const memoize_lasting " + name + "_lasting = " + persistenceOf(plan) + ";");
  const std::string lasting = lasts ? "&" + name + "_lasting" : "MEMOIZE_NULL";
  if (!plan.needs.empty()) {
    lines.push_back("static const memoize_need " + name + "_needs[] = {" + needsOf(plan) +
                    "{MEMOIZE_NULL, MEMOIZE_NULL}};");
    lines.push_back(start + "_NEEDING(" + arguments + ", " + lasting + ", " + name + "_needs);");
  } else if (lasts) {
    lines.push_back(start + "_LASTING(" + arguments + ", " + lasting + ");");
  } else {
    lines.push_back(start + (options.empty() ? "(" : "_WITH(") + arguments + ");");
  }
  return lines;
}

std::string bypassCondition(const Plan& plan) {
  Lines tests;
  const Dialect dialect = plan.outline.isC ? Dialect::C : Dialect::Cxx;
  for (const Link& link : plan.links) {
    const std::string test =
        "!" + (link.isWhole ? spell(link.pointer.apply(Expression::CanRead, Expression::integer(1)), dialect)
                            : "MEMOIZE_READABLE(" + spell(link.pointer, dialect) + ")");
    tests.push_back(link.guards.empty() ? test : "(" + spell(link.guards, dialect, " && ") + " && " + test + ")");
  }
  for (const Expression& condition : plan.preconditions)
    tests.push_back(spell(condition.apply(Expression::Not), dialect));
  for (const Tuning::Range& range : plan.tuning.ranges) {
    for (const std::string& guard : range.guards) tests.push_back("!" + guard);
    tests.push_back("!MEMOIZE_WITHIN(" + range.value + ", " + range.low + ", " + range.high + ")");
  }
  return llvm::join(tests, " || ");
}

Roundings roundings(const Plan& plan) {
  Roundings code;
  Lines copies;
  for (const Tuning::Rounding& rounding : plan.tuning.roundings) {
    const std::string rounded = "MEMOIZE_ROUND(" + rounding.value + ", " + rounding.step + ");";
    if (!rounding.isConstant) {
      code.opening.push_back(rounding.value + " = " + rounded);
      continue;
    }
    const std::string copy = plan.outline.prefix + "rounded_" + rounding.value;
    const std::string type = (plan.outline.isC ? "__typeof__(" : "decltype(") + rounding.value + ") ";
    code.opening.push_back((plan.outline.isC ? type : "const auto ") + copy + " = " + rounded);
    copies.push_back("  " + type + rounding.value + " = " + copy + ";");
  }
  if (copies.empty()) return code;
  code.opening.emplace_back("{");
  llvm::append_range(code.opening, copies);
  code.closing = {"}"};
  return code;
}

std::string guarded(const Part& part, const std::string& value, const std::string& otherwise, Dialect dialect) {
  return part.guards.empty() ? value
                             : "(" + spell(part.guards, dialect, " && ") + " ? " + value + " : " + otherwise + ")";
}

}  // namespace memoize
