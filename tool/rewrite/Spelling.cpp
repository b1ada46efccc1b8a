#include "rewrite/Spelling.h"

#include <array>
#include <charconv>

namespace memoize {
namespace {

std::string cast(const std::string& type, const std::string& operand, Dialect dialect) {
  if (dialect == Dialect::Plain) return operand;
  return dialect == Dialect::C ? "(" + type + ")" + operand : "static_cast<" + type + ">(" + operand + ")";
}

/// The shortest literal that means exactly this number.
std::string realLiteral(double value) {
  std::array<char, 32> digits{};
  const std::string text(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string cases(const std::vector<Expression>& operands, Dialect dialect) {
  std::string text = "(";
  for (std::size_t i = 0; i + 1 < operands.size(); i += 2) {
    const Expression& test = operands[i];
    text += test.kind == Expression::Any ? spell(test.operands, dialect, " || ") : spell(test, dialect);
    text += " ? " + spell(operands[i + 1], dialect) + " : ";
  }
  return text + spell(operands.back(), dialect) + ")";
}

}  // namespace

std::string spell(const std::vector<Expression>& expressions, Dialect dialect, const char* separator) {
  std::string text;
  for (const Expression& one : expressions) text += (text.empty() ? "" : separator) + spell(one, dialect);
  return text;
}

std::string spell(const Expression& e, Dialect dialect) {
  const auto operand = [&](std::size_t position) { return spell(e.operands[position], dialect); };
  const auto joined = [&](const char* separator) { return spell(e.operands, dialect, separator); };
  const bool isPlain = dialect == Dialect::Plain;
  switch (e.kind) {
    case Expression::None:
    case Expression::Name:
    case Expression::Written: return e.text;
    case Expression::This: return "this";
    case Expression::Integer: return std::to_string(e.number);
    case Expression::Real: return realLiteral(e.real);
    case Expression::StateItself: return "&" + e.text;
    case Expression::StateVersion: return "memoize_version_of(&" + e.text + ")";
    case Expression::StateDigest: return "memoize_digest_of(&" + e.text + ", " + std::to_string(e.number) + ")";
    case Expression::StateAddress:
      if (isPlain) return "the address of the counter";
      return "(" +
             cast(operand(0) + "*", "memoize_address_in(&" + e.text + ", " + std::to_string(e.number) + ")", dialect) +
             ")";
    case Expression::Dot: return operand(0) + "." + e.text;
    case Expression::Arrow: return operand(0) + "->" + e.text;
    case Expression::AtOffset:
      if (isPlain) return "(the " + e.text + " at byte " + std::to_string(e.number) + " of " + operand(0) + ")";
      return "MEMOIZE_NAMESPACE::member<" + e.text + ", " + std::to_string(e.number) + ">(" + operand(0) + ")";
    case Expression::Call: return operand(0) + "()";
    case Expression::Dereference: return "*" + operand(0);
    case Expression::AddressOf:
      return dialect == Dialect::Cxx ? "__builtin_addressof(" + operand(0) + ")" : "&" + operand(0);
    case Expression::Parentheses: return "(" + operand(0) + ")";
    case Expression::Negate: return "-" + operand(0);
    case Expression::Not: return "!(" + operand(0) + ")";
    case Expression::Signed: return cast("long long", operand(0), dialect);
    case Expression::FitsInt:
      return isPlain ? operand(0) + " >= 0" : cast("unsigned long long", operand(0), dialect) + " <= __INT_MAX__";
    case Expression::Characters: return cast("const char*", cast("const void*", operand(0), dialect), dialect);
    case Expression::StringLength: return (isPlain ? "strlen(" : "__builtin_strlen(") + operand(0) + ")";
    case Expression::Add: return joined(" + ");
    case Expression::Subtract: return joined(" - ");
    case Expression::Multiply: return joined(" * ");
    case Expression::Divide: return joined(" / ");
    case Expression::Less: return joined(" < ");
    case Expression::LessOrEqual: return joined(" <= ");
    case Expression::Greater: return joined(" > ");
    case Expression::GreaterOrEqual: return joined(" >= ");
    case Expression::Equal: return joined(" == ");
    case Expression::NotEqual: return joined(" != ");
    case Expression::CanRead:
      if (isPlain) return operand(0) + "[" + operand(1) + "] is readable";
      return "MEMOIZE_CAN_READ((" + operand(0) + "), " + cast("memoize_size", "(" + operand(1) + ")", dialect) +
             " * sizeof *(" + operand(0) + "))";
    case Expression::All: return joined(" && ");
    case Expression::Any: return "(" + joined(" || ") + ")";
    case Expression::Cases: return cases(e.operands, dialect);
    case Expression::IsAlone: return isPlain ? "the program has one thread" : "memoize_is_alone()";
    case Expression::IsSigngamUnread:
      return isPlain ? "the program does not read signgam" : "memoize_signgam_is_unread()";
    case Expression::IsStartupOver: return isPlain ? "static initialisation is over" : "MEMOIZE_STARTUP_IS_OVER()";
  }
  return {};
}

}  // namespace memoize
