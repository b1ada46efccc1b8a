#include <array>

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "rewrite/Calls.h"

namespace memoize {
namespace {

constexpr std::int64_t kSmallKeyBytes = 128;
constexpr std::int64_t kSmallValueBytes = 64;
/// Each output of the small form is checked against every other part, in line.
constexpr std::size_t kMostSmallPointers = 4;

std::string text(const Expression& expression) { return spell(expression, Dialect::C); }

std::string orZero(const Part& part, const std::string& value) { return guarded(part, value, "0", Dialect::C); }

std::string addressOf(const Part& part) {
  if (part.form == Part::Word) return "&(memoize_word){" + text(part.expression) + "}";
  return (part.form == Part::Object ? "&" : "") + text(part.expression);
}

std::string sizeOf(const Part& part) {
  if (part.form == Part::Word) return "sizeof(memoize_word)";
  return (part.form == Part::Object ? "sizeof " : "sizeof *") + text(part.expression);
}

class Writer {
 public:
  explicit Writer(const Plan& plan) : plan_(plan), result_(plan.result), lines_(plan.externs) {}

  Lines run() {
    llvm::append_range(lines_, tableDeclaration(plan_, cacheName_));
    const std::string outside = bypassCondition(plan_);
    // The small form finds out by itself that the function is off, but only after the tests.
    if (!isSmall() || hasCostlyKey(plan_)) writeBypass("memoize_skip(&" + cacheName_ + ")", false);
    if (!outside.empty()) writeBypass(outside, true);
    isSmall() ? writeSmall() : writeGeneral();
    return std::move(lines_);
  }

 private:
  [[nodiscard]] std::string own(const std::string& name) const { return plan_.outline.prefix + name; }

  [[nodiscard]] std::string descriptionOf(Layout layout) const {
    switch (layout.kind) {
      case Layout::Dense: return "MEMOIZE_DENSE";
      case Layout::LongDouble: return "&memoize_long_double";
      case Layout::Record: return "&" + own("type_" + std::to_string(layout.record + 1));
    }
    return {};
  }

  [[nodiscard]] bool hasResult() const { return result_.kind != Result::None; }

  [[nodiscard]] std::string declare(llvm::StringRef name) const {
    const TypeName& type = plan_.outline.resultVariable;
    return memoize::declare(type.before.empty() ? TypeName{"__typeof__(" + callOfOriginal(plan_.outline) + ") "} : type,
                            name);
  }

  [[nodiscard]] bool isSmall() const {
    std::int64_t key = 0;
    std::int64_t value = result_.size;
    for (const Part& part : plan_.parts) {
      const bool isOneNumber =
          part.size > 0 && part.layout.kind == Layout::Dense &&
          (part.form == Part::Object || part.form == Part::Word || (part.form == Part::Elements && part.count.is(1)));
      if (!part.guards.empty() || part.role == Part::MaybeOut || (!isOneNumber && part.form != Part::Nullness))
        return false;
      key += part.size + 1;
      if (part.role != Part::In) value += part.size;
    }
    return plan_.counters.empty() && result_.kind <= Result::Address && result_.layout.kind == Layout::Dense &&
           !result_.hasConstMembers && key <= kSmallKeyBytes && value <= kSmallValueBytes &&
           overlaps().size() <= kMostSmallPointers * 2;
  }

  [[nodiscard]] Lines overlaps() const {
    Lines tests;
    for (const auto& [position, a] : llvm::enumerate(plan_.parts)) {
      for (const Part& b : llvm::ArrayRef(plan_.parts).drop_front(position + 1)) {
        if ((a.role == Part::In && b.role == Part::In) || a.isOwnCopy || b.isOwnCopy || a.size == 0 || b.size == 0)
          continue;
        tests.push_back("memoize_overlap(" + addressOf(a) + ", " + sizeOf(a) + ", " + addressOf(b) + ", " + sizeOf(b) +
                        ")");
      }
    }
    return tests;
  }

  void writeBypass(const std::string& condition, bool mustCount) {
    lines_.push_back("if (" + condition + ") {");
    if (mustCount) lines_.push_back("  memoize_bypass(&" + cacheName_ + ");");
    lines_.push_back((hasResult() ? "  return " : "  ") + callOfOriginal(plan_.outline) + ";");
    if (!hasResult()) lines_.emplace_back("  return;");
    lines_.emplace_back("}");
  }

  void writeSmall() {
    Lines keySizes, valueSizes, keys, loads, saves;
    const auto use = [&](const std::string& macro, const std::string& operand) {
      return "MEMOIZE_SMALL_" + macro + "(" + callName_ + ", " + operand + ");";
    };
    for (const Part& part : plan_.parts) {
      if (part.form != Part::Object && part.form != Part::Word) {
        keySizes.emplace_back("1");
        keys.push_back(use("NULLNESS", text(part.expression)));
      }
      if (part.form == Part::Nullness) continue;
      if (part.role != Part::Out) {
        keySizes.push_back(sizeOf(part));
        keys.push_back(use("KEY", addressOf(part)));
      }
      if (part.role == Part::In) continue;
      valueSizes.push_back(sizeOf(part));
      loads.push_back("  " + use(part.role == Part::Out ? "LOAD" : "UPDATE", addressOf(part)));
      saves.push_back(use("SAVE", addressOf(part)));
    }
    if (hasResult()) {
      lines_.push_back(declare(resultName_) + ";");
      valueSizes.push_back("sizeof " + resultName_);
      loads.push_back("  " + use("LOAD", "&" + resultName_));
      saves.push_back(use("SAVE", "&" + resultName_));
    }
    const auto sum = [](const Lines& sizes) { return sizes.empty() ? "0" : llvm::join(sizes, " + "); };
    const std::string leave = hasResult() ? "return " + resultName_ + ";" : "return;";
    const std::string compute = (hasResult() ? resultName_ + " = " : "") + callOfOriginal(plan_.outline) + ";";

    lines_.push_back("MEMOIZE_SMALL(" + callName_ + ", " + sum(keySizes) + ", " + sum(valueSizes) + ");");
    if (const Lines tests = overlaps(); !tests.empty()) writeBypass(llvm::join(tests, " || "), true);
    llvm::append_range(lines_, keys);
    lines_.emplace_back("if (MEMOIZE_SMALL_FIND(" + callName_ + ", &" + cacheName_ + ")) {");
    llvm::append_range(lines_, loads);
    llvm::append_range(lines_, Lines{"  " + leave, "}", compute});
    llvm::append_range(lines_, saves);
    lines_.push_back(use("STORE", "&" + cacheName_));
    if (hasResult()) lines_.push_back(leave);
  }

  void writeGeneral() {
    for (const auto& [position, record] : llvm::enumerate(plan_.records))
      describe(record, std::to_string(position + 1));
    Lines parts;
    for (const Part& part : plan_.parts) parts.push_back(initialiser(part));
    // After a hit, `replay` adds to the counters. Around the original, the other two find what it adds.
    std::string replay, before, after;
    for (const auto& [position, counter] : llvm::enumerate(plan_.counters)) {
      const std::string amount = own("amount_" + std::to_string(position + 1));
      const std::string variable = text(counter.variable);
      lines_.push_back("memoize_word " + amount + " = 0;");
      parts.push_back("MEMOIZE_COUNTER(&" + variable + "), MEMOIZE_OUT(&" + amount + ", 1, MEMOIZE_DENSE)");
      replay += variable + " += " + amount + "; ";
      before += amount + " = " + variable + "; ";
      after += amount + " = MEMOIZE_ADDED(" + variable + ", " + amount + "); ";
    }
    const std::string type = declare("");
    const std::string layout = descriptionOf(result_.layout);
    switch (result_.kind) {
      case Result::Value: parts.push_back("MEMOIZE_RESULT(" + type + ", " + layout + ")"); break;
      case Result::Address: parts.emplace_back("MEMOIZE_ADDRESS_RESULT"); break;
      case Result::Malloc: parts.push_back("MEMOIZE_MALLOC_RESULT(*(" + type + ")0, " + layout + ")"); break;
      case Result::MallocString: parts.emplace_back("MEMOIZE_MALLOC_STRING_RESULT"); break;
      default: break;
    }
    lines_.emplace_back("const memoize_part " + own("parts") + "[] = {");
    for (const std::string& part : parts) lines_.push_back("    " + part + (&part == &parts.back() ? "};" : ","));
    lines_.emplace_back("memoize_ticket " + callName_ + ";");

    const std::string lookup = "if (memoize_lookup(&" + cacheName_ + ", &" + callName_ + ", " + own("parts") + ", " +
                               std::to_string(parts.size() + plan_.counters.size()) + ", ";
    const std::string call = callOfOriginal(plan_.outline) + ";";
    const std::string store =
        after + "memoize_store(" + callName_ + ", " + (hasResult() ? "&" + resultName_ : "MEMOIZE_NULL") + ");";
    const std::string leave = hasResult() ? "return " + resultName_ + ";" : "return;";
    const auto onHit = [&](const std::string& statement) {
      return replay.empty() ? statement : "{ " + replay + statement + " }";
    };
    if (!hasResult()) {
      llvm::append_range(lines_, Lines{lookup + "MEMOIZE_NULL)) " + onHit(leave), before + call, store});
    } else if (result_.hasConstMembers) {
      llvm::append_range(
          lines_,
          Lines{"MEMOIZE_STORAGE(" + type + ") " + own("found") + ";",
                lookup + own("found") + ".memoize_bytes)) " + onHit("return " + own("found") + ".memoize_value;"),
                before + "{", "  " + declare(resultName_) + " = " + call, "  " + store, "  " + leave, "}"});
    } else {
      llvm::append_range(lines_, Lines{declare(resultName_) + ";", lookup + "&" + resultName_ + ")) " + onHit(leave),
                                       before + resultName_ + " = " + call, store, leave});
    }
  }

  [[nodiscard]] std::string initialiser(const Part& part) const {
    constexpr std::array kRoles = {"MEMOIZE_IN(", "MEMOIZE_OUT(", "MEMOIZE_MAYBE_OUT(", "MEMOIZE_INOUT("};
    const std::string pointer = orZero(part, addressOf(part));
    const auto number = [&](const std::string& value) {
      return "MEMOIZE_IN(&(memoize_address){" + orZero(part, value) + "}, 1, MEMOIZE_DENSE)";
    };
    const auto elements = [&](const std::string& first, const std::string& count) {
      return kRoles[part.role] + first + ", " + count + ", " + descriptionOf(part.layout) + ")";
    };
    const std::string bits = "(memoize_address)" + text(part.expression);
    switch (part.form) {
      case Part::Elements:
        return elements(pointer, part.count.is(1) ? "1" : "(" + orZero(part, text(part.count)) + ")");
      case Part::Bytes: return elements("(const unsigned char*)" + pointer, "(" + orZero(part, text(part.count)) + ")");
      case Part::String: return "MEMOIZE_STRING(" + pointer + ")";
      case Part::Contents: return "MEMOIZE_CONTENTS(" + text(part.expression) + ")";
      case Part::Nullness: return "MEMOIZE_NULLNESS(" + pointer + ")";
      case Part::Address: return number(bits);
      case Part::Distance: return number(bits + " - (memoize_address)" + text(part.count));
      default: return elements(pointer, "1");
    }
  }

  void describe(const Record& record, const std::string& number) {
    lines_.push_back("static const memoize_field " + own("fields_" + number) + "[] = {");
    for (const Record::Field& field : record.fields) {
      const std::string member = record.type + ", " + field.text;
      std::string entry = field.layout.kind == Layout::Dense
                              ? "MEMOIZE_FIELD(" + member + ")"
                              : "MEMOIZE_NESTED_FIELD(" + member + ", " + descriptionOf(field.layout) + ")";
      if (field.kind != Record::Field::Named) {
        const std::int64_t first = field.kind == Record::Field::Bits ? field.offset : field.offset * 8;
        entry = "MEMOIZE_BIT_FIELD(" + std::to_string(first) + ", " + std::to_string(field.width) + ")";
      }
      lines_.push_back("    " + entry + (&field == &record.fields.back() ? "};" : ","));
    }
    lines_.push_back("static const memoize_type " + own("type_" + number) + " = MEMOIZE_TYPE(" + record.type + ", " +
                     own("fields_" + number) + ");");
  }

  const Plan& plan_;
  const Result& result_;
  const std::string cacheName_ = own("cache"), callName_ = own("call"), resultName_ = own("result");
  Lines lines_;
};

}  // namespace

Lines cIntercept(const Plan& plan) { return Writer(plan).run(); }

}  // namespace memoize
