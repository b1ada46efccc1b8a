#include "diagnostics/Plans.h"

#include "diagnostics/Guards.h"
#include "llvm/ADT/STLExtras.h"
#include "rewrite/Spelling.h"

namespace memoize {
namespace {

using Lines = std::vector<std::string>;

std::string plain(const Expression& expression) { return spell(expression, Dialect::Plain); }

std::string describe(const Part& part) {
  std::string name = plain(part.expression) + (part.isPack ? "..." : "");
  switch (part.form) {
    case Part::Object: return name;
    case Part::Elements: return part.count.is(1) ? "*" + name : name + "[" + plain(part.count) + "]";
    case Part::Bytes: return name + "[" + plain(part.count) + "], in bytes";
    case Part::String: return "the string " + name;
    case Part::Closure: return "what " + name + " captures";
    case Part::Word:
    case Part::Contents: break;
    case Part::Nullness: return "whether " + name + " is null";
    case Part::Address: return "the address in " + name;
    case Part::Alignment: return "the alignment of " + name;
    case Part::Distance: return "the distance from " + plain(part.count) + " to " + name;
  }
  return {};
}

const char* describe(Part::Role role) {
  switch (role) {
    case Part::In: return "read";
    case Part::Out: return "written";
    case Part::MaybeOut: return "written, perhaps only in part";
    case Part::InOut: return "read and written";
  }
  return "";
}

const char* describe(Result::Kind kind) {
  switch (kind) {
    case Result::None: return "none";
    case Result::Value: return "a value, which a hit copies";
    case Result::Address: return "an address that lasts as long as the program";
    case Result::New: return "an object that a hit allocates with 'new'";
    case Result::Malloc: return "an object that a hit allocates with 'malloc'";
    case Result::MallocString: return "a string that a hit allocates with 'malloc'";
  }
  return "";
}

Lines keyOf(const Plan& plan) {
  Lines key;
  for (const Part& part : plan.parts) {
    const bool isSupplied =
        part.expression.kind >= Expression::StateItself && part.expression.kind <= Expression::StateAddress;
    if ((part.role == Part::In || part.role == Part::InOut) && !isSupplied) key.push_back(describe(part));
  }
  for (const SuppliedState& state : plan.states) {
    if (state.use != SuppliedState::Counter)
      key.push_back((state.use == SuppliedState::Version ? "the version of " : "") + state.name);
  }
  return key;
}

Lines conditionsOf(const Plan& plan) {
  Lines conditions;
  for (const Link& link : plan.links) conditions.push_back(plain(link.pointer) + " is null or can be read");
  for (const Expression& precondition : plan.preconditions) conditions.push_back(plain(precondition));
  for (const Tuning::Range& range : plan.tuning.ranges)
    conditions.push_back(range.low + " <= " + range.value + " <= " + range.high);
  return conditions;
}

std::string section(const std::string& title, const Lines& lines) {
  std::string text = "  " + title + (lines.empty() ? ": none\n" : ":\n");
  for (const std::string& line : lines) text += "    " + line + "\n";
  return text;
}

}  // namespace

std::string describe(const Plan& plan) {
  Lines outputs, roundings;
  for (const Part& part : plan.parts) {
    if (part.role != Part::In) outputs.push_back(describe(part) + ": " + describe(part.role));
  }
  for (const CounterPart& counter : plan.counters) outputs.push_back(counter.name + ": added to");
  Lines guards, states;
  for (const EffectGuard& guard : plan.guards) {
    if (guard.isProper() && !llvm::is_contained(guards, describeForReport(guard)))
      guards.push_back(describeForReport(guard));
  }
  llvm::sort(guards, [](llvm::StringRef a, llvm::StringRef b) { return a.compare_numeric(b) < 0; });
  for (const SuppliedState& state : plan.states) states.push_back(describe(state));
  for (const Tuning::Rounding& rounding : plan.tuning.roundings)
    roundings.push_back(rounding.value + ", to a multiple of " + rounding.step);
  const Lines conditions = conditionsOf(plan);
  return section(plan.tuning.digest ? "key, kept as a digest" : "key", keyOf(plan)) +
         (roundings.empty() ? "" : section("rounded first", roundings)) + section("outputs", outputs) +
         "  result: " + describe(plan.result.kind) + "\n" +
         (guards.empty() ? "" : section("guards, which keep a call from being stored", guards)) +
         (states.empty() ? "" : section("versions and other state that its owner supplies", states)) +
         (conditions.empty() ? "" : section("a call bypasses the table unless", conditions));
}

}  // namespace memoize
