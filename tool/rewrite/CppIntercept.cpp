#include <array>

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"
#include "rewrite/Calls.h"

namespace memoize {
namespace {

class Writer {
 public:
  Writer(const Plan& plan, const std::string& space) : plan_(plan), scope_(space + "::") {}

  [[nodiscard]] Lines run() const {
    const Outline& outline = plan_.outline;
    Lines arguments;
    for (const Part& part : plan_.parts) arguments.push_back(argument(part) + (part.isPack ? "..." : ""));
    for (std::size_t i = 0; i < plan_.counters.size(); ++i) arguments.push_back(counterName(i) + ".part()");
    if (plan_.result.kind > Result::Value) {
      constexpr std::array kNames = {"", "", "address_result", "new_result", "malloc_result", "malloc_string_result"};
      arguments.push_back(scope_ + kNames[plan_.result.kind] + "()");
    }
    for (const auto& [position, description] : llvm::enumerate(plan_.records)) {
      arguments.push_back((position == 0 ? scope_ + "records(" : "    ") +
                          cppRecord(description, scope_, outline.prefix + "o") +
                          (position + 1 == plan_.records.size() ? ")" : ""));
    }

    // The linker merges the copies of an inline function's table. Units that plan differently must not share one.
    std::string table = outline.prefix + "cache";
    const std::string design = llvm::join(arguments, "") + tableDesign(plan_);
    if (outline.isShared) table += "_" + llvm::utohexstr(llvm::xxh3_64bits(design) >> 32, true, 8);
    const std::string outside = bypassCondition(plan_);
    const std::string parameters = emptyParameters(outline) == "()" ? "" : emptyParameters(outline);
    Lines lines = plan_.externs;
    if (outline.isConstexpr) {
      if (!outline.repeatsBody)
        lines.push_back("if (__builtin_is_constant_evaluated()) return " + callOfOriginal(outline) + ";");
      // A constexpr function can have no static variable of its own. A lambda's signature would lack its arguments.
      const std::string signature = outline.prefix + "signature";
      if (plan_.signature.empty()) lines.push_back("constexpr const char* " + signature + " = __PRETTY_FUNCTION__;");
      table = "*[]" + parameters + " { " + llvm::join(tableDeclaration(plan_, table, signature), " ") + " return &" +
              table + "; }()";
      if (hasCostlyKey(plan_)) {
        lines.push_back("memoize_table& " + outline.prefix + "kept = " + table + ";");
        table = outline.prefix + "kept";
      }
    } else {
      llvm::append_range(lines, tableDeclaration(plan_, table));
    }
    // A function that is off does not pay for the tests.
    if (hasCostlyKey(plan_))
      lines.push_back("if (memoize_skip(&" + table + ")) return " + callOfOriginal(outline) + ";");
    if (!outside.empty()) {
      llvm::append_range(lines, Lines{"if (" + outside + ") {", "  memoize_bypass(&" + table + ");",
                                      "  return " + callOfOriginal(outline) + ";", "}"});
    }
    if (takesOnlyNumbers()) {
      const std::string pack = outline.prefix + "a";
      llvm::append_range(lines, Lines{"return " + scope_ + "call_with(",
                                      "    " + table + ", [](auto... " + pack + ") { return " + outline.original.name +
                                          "(" + pack + "...); }, " + argumentsOfOriginal(outline) + ");"});
      return lines;
    }
    std::string measures;
    for (const auto& [i, counter] : llvm::enumerate(plan_.counters)) {
      const std::string variable = spell(counter.variable, Dialect::Cxx);
      const std::string type = scope_ + "Counter<__typeof__(" + variable + ")>";
      lines.push_back(type + " " + counterName(i) + "{" + variable + "};");
      measures += "const typename " + type + "::Measure " + counterName(i) + "_measure{" + counterName(i) + "}; ";
    }
    const std::string original =
        outline.original.isClosure && measures.empty()
            ? outline.original.name
            : "[&]" + parameters + " { " + measures + "return " + callOfOriginal(outline) + "; }";
    arguments.insert(arguments.begin(), {table, original});

    const std::string oneLine = "return " + scope_ + "call(" + llvm::join(arguments, ", ") + ");";
    if (oneLine.size() <= kLongestLine && plan_.records.size() <= 1) {
      lines.push_back(oneLine);
      return lines;
    }
    lines.push_back("return " + scope_ + "call(");
    for (const std::string& argument : arguments)
      lines.push_back("    " + argument + (&argument == &arguments.back() ? ");" : ","));
    return lines;
  }

 private:
  static constexpr std::size_t kLongestLine = 116;

  [[nodiscard]] std::string counterName(std::size_t position) const {
    return plan_.outline.prefix + "counter_" + std::to_string(position + 1);
  }

  /// Whether the key is just the parameters, and they are numbers.
  [[nodiscard]] bool takesOnlyNumbers() const {
    const std::vector<Original::Parameter>& parameters = plan_.outline.original.parameters;
    const auto isParameter = [&](const Part& part) {
      return part.form == Part::Object && part.isOwnCopy && part.size > 0 && part.expression.kind == Expression::Name &&
             llvm::any_of(parameters,
                          [&](const auto& one) { return one.name == part.expression.text && !one.isMoved; });
    };
    return !parameters.empty() && plan_.parts.size() == parameters.size() && llvm::all_of(plan_.parts, isParameter) &&
           plan_.result.kind <= Result::Value && plan_.records.empty() && plan_.counters.empty();
  }

  [[nodiscard]] std::string argument(const Part& part) const {
    constexpr std::array kRoles = {"in", "out", "maybe_out", "inout"};
    const std::string role = scope_ + kRoles[part.role];
    const std::string e = spell(part.expression, Dialect::Cxx);
    const std::string count = spell(part.count, Dialect::Cxx);
    const auto orElse = [&](const std::string& value, const char* otherwise) {
      return guarded(part, value, otherwise, Dialect::Cxx);
    };
    const auto number = [&](const std::string& value) { return scope_ + "by_value(" + orElse(value, "0") + ")"; };
    const auto bits = [](const std::string& pointer) { return "reinterpret_cast<memoize_address>(" + pointer + ")"; };
    switch (part.form) {
      case Part::Object:
        if (part.isOwnCopy && part.size > 0) return scope_ + "by_value(" + e + ")";
        if (part.guards.empty()) return role + "(" + e + ")";
        return role + "(" + orElse("__builtin_addressof(" + e + ")", "nullptr") + ", " + scope_ + "one)";
      case Part::Elements:
      case Part::Bytes:
        return role + "(" + orElse(e, "nullptr") + ", " + (part.count.is(1) ? scope_ + "one" : orElse(count, "0")) +
               ")";
      case Part::String: return scope_ + "c_string(" + orElse(e, "nullptr") + ")";
      case Part::Closure:
        return role + "(static_cast<const void*>(" + orElse("&" + e, "nullptr") + "), __is_empty(__typeof__(" + e +
               ")) ? 0 : sizeof " + e + ")";
      case Part::Word: return number(e);
      case Part::Contents: return scope_ + "contents(" + e + ")";
      case Part::Nullness: return scope_ + "nullness(" + orElse(e, "nullptr") + ")";
      case Part::Address: return number(bits(e));
      case Part::Alignment: return number(bits(e) + " % 64");
      case Part::Distance: return number(bits(e) + " - " + bits(count));
    }
    return {};
  }

  const Plan& plan_;
  const std::string scope_;
};

}  // namespace

std::string cppRecord(const Record& record, const std::string& scope, const std::string& object) {
  Lines fields;
  for (const Record::Field& field : record.fields) {
    const std::string offset = std::to_string(field.offset);
    switch (field.kind) {
      case Record::Field::Named: fields.push_back(object + "." + field.text); break;
      case Record::Field::AtOffset:
        fields.push_back(scope + "at<" + field.text + ", " + offset + ">(" + object + ")");
        break;
      case Record::Field::Bits:
        fields.push_back(scope + "bits<" + offset + ", " + std::to_string(field.width) + ">(" + object + ")");
        break;
    }
  }
  const std::string list = scope + "fields(" + llvm::join(fields, ", ") + ")";
  const std::string parameter = fields.empty() ? "[](auto&)" : "[](auto& " + object + ")";
  if (!record.type.empty()) return scope + "record<" + record.type + ">(" + parameter + " { return " + list + "; })";
  return scope + "record_like<" + std::to_string(record.size) + ">(" + parameter + " -> decltype(" + list +
         ") { return " + list + "; })";
}

Lines cppIntercept(const Plan& plan, const std::string& space) { return Writer(plan, space).run(); }

}  // namespace memoize
