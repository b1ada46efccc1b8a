#include "rewrite/Original.h"

#include <array>
#include <vector>

#include "llvm/ADT/StringExtras.h"
#include "rewrite/Edit.h"

namespace memoize {
namespace {

/// Each is followed by a space.
std::string attributesOf(const Original& original) {
  constexpr std::array kNames = {
      "target", "no_sanitize", "section", "hot", "cold", "flatten", "no_instrument_function", "deprecated"};
  std::string text;
  for (const auto& [kind, argument] : original.attributes) {
    text += std::string("__attribute__((") + kNames[kind] +
            (argument.empty() ? "" : "(" + stringLiteral(argument) + ")") + ")) ";
  }
  return text;
}

}  // namespace

std::string declare(const TypeName& type, std::string_view declarator) {
  return (declarator.empty() ? llvm::StringRef(type.before).rtrim().str() : type.before + std::string(declarator)) +
         type.after;
}

std::string siblingHead(const Outline& outline) {
  const Original& original = outline.original;
  std::vector<std::string> parameters;
  parameters.reserve(original.parameters.size());
  for (const Original::Parameter& parameter : original.parameters)
    parameters.push_back((parameter.mayBeUnused ? "__attribute__((unused)) " : "") +
                         declare(parameter.type, parameter.name));
  const std::string list = parameters.empty() && outline.isC ? "void" : llvm::join(parameters, ", ");
  std::string specifiers = "static ";
  if (outline.isConstexpr) {
    specifiers += "constexpr ";
  } else if (original.isInline) {
    specifiers += outline.isC89 ? "__inline__ " : "inline ";
  }
  return attributesOf(original) + specifiers +
         declare(original.result.value_or(TypeName{"auto "}), original.name + "(" + list + ")");
}

std::string closureHead(const Outline& outline) {
  const Original& original = outline.original;
  const std::string head = "auto " + original.name + " = [&]" + emptyParameters(outline) + " " + attributesOf(original);
  return original.result ? head + "-> " + declare(*original.result, "") : llvm::StringRef(head).rtrim().str();
}

// The linker knows a lambda by its function, its parameters and its number. Ours must not be taken for one of the
// user's in a unit where the function has no intercept.
std::string emptyParameters(const Outline& outline) {
  return outline.isShared && outline.hasLambdas ? "(memoize_table* = nullptr)" : "()";
}

std::string moved(const std::string& name) { return "static_cast<decltype(" + name + ")&&>(" + name + ")"; }

std::string argumentsOfOriginal(const Outline& outline) {
  std::vector<std::string> arguments;
  arguments.reserve(outline.original.parameters.size());
  for (const Original::Parameter& parameter : outline.original.parameters)
    arguments.push_back(parameter.isMoved ? moved(parameter.name) : parameter.name);
  return llvm::join(arguments, ", ");
}

std::string callOfOriginal(const Outline& outline) {
  return outline.original.name + "(" + argumentsOfOriginal(outline) + ")";
}

}  // namespace memoize
