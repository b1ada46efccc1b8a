#include "rewrite/Calls.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "rewrite/Edit.h"

namespace memoize {

std::string tableOptions(const Tuning& tuning) {
  Lines options;
  if (!tuning.policy.empty()) options.push_back("MEMOIZE_" + llvm::StringRef(tuning.policy).upper());
  if (tuning.always) options.emplace_back("MEMOIZE_ALWAYS");
  if (tuning.digest) options.emplace_back("MEMOIZE_DIGEST");
  if (options.empty() && tuning.capacity.empty()) return "";
  return (options.empty() ? "0" : llvm::join(options, " | ")) + ", " +
         (tuning.capacity.empty() ? "0" : tuning.capacity);
}

std::string tableDeclaration(const Plan& plan, const std::string& name) {
  const std::string signature = plan.signature.empty() ? "__PRETTY_FUNCTION__" : stringLiteral(plan.signature);
  const std::string options = tableOptions(plan.tuning);
  return "static memoize_table " + name + " = MEMOIZE_TABLE_INIT" + (options.empty() ? "(" : "_WITH(") +
         stringLiteral(plan.name) + ", " + signature + ", __FILE__, " + std::to_string(plan.outline.line) +
         (options.empty() ? "" : ", " + options) + ");";
}

std::string outOfRange(const Tuning& tuning) {
  Lines tests;
  for (const Tuning::Range& range : tuning.ranges) {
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
  code.opening.insert(code.opening.end(),
                      {"{", "#pragma GCC diagnostic push", "#pragma GCC diagnostic ignored \"-Wshadow\""});
  llvm::append_range(code.opening, copies);
  code.opening.emplace_back("#pragma GCC diagnostic pop");
  code.closing = {"}"};
  return code;
}

std::string guarded(const Part& part, const std::string& value, const std::string& otherwise) {
  return part.guards.empty() ? value : "(" + llvm::join(part.guards, " && ") + " ? " + value + " : " + otherwise + ")";
}

std::string callOfOriginal(const Plan& plan) {
  return plan.outline.original + "(" + llvm::join(plan.outline.arguments, ", ") + ")";
}

}  // namespace memoize
