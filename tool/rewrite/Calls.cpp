#include "rewrite/Calls.h"

#include "llvm/ADT/StringExtras.h"
#include "rewrite/Edit.h"

namespace memoize {

std::string tableDeclaration(const Plan& plan, const std::string& name) {
  const std::string signature = plan.signature.empty() ? "__PRETTY_FUNCTION__" : stringLiteral(plan.signature);
  return "static memoize_table " + name + " = MEMOIZE_TABLE_INIT(" + stringLiteral(plan.name) + ", " + signature +
         ", __FILE__, " + std::to_string(plan.outline.line) + ");";
}

std::string guarded(const Part& part, const std::string& value, const std::string& otherwise) {
  return part.guards.empty() ? value : "(" + llvm::join(part.guards, " && ") + " ? " + value + " : " + otherwise + ")";
}

std::string callOfOriginal(const Plan& plan) {
  return plan.outline.original + "(" + llvm::join(plan.outline.arguments, ", ") + ")";
}

}  // namespace memoize
