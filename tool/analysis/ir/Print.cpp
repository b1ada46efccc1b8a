#include "analysis/ir/Print.h"

#include <array>

#include "diagnostics/Effects.h"
#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

std::string variable(Var number) { return number == 0 ? "?" : "%" + std::to_string(number); }

class Printer {
 public:
  Printer(llvm::raw_ostream& out, NameOf nameOf) : out_(out), nameOf_(nameOf) {}

  void block(const Block& steps) {
    ++depth_;
    for (const Step& step : steps) std::visit([&](const auto& operation) { print(operation); }, step.operation);
    --depth_;
  }

 private:
  llvm::raw_ostream& line() { return out_.indent(2 * depth_); }
  llvm::raw_ostream& set(Var to) { return line() << variable(to) << " = "; }
  void section(const std::string& heading, const Block& steps) {
    if (steps.empty()) return;
    line() << heading << '\n';
    block(steps);
  }

  void print(const Body::Move& move) {
    set(move.to) << variable(move.from) << toString(move.offset)
                 << (move.distance ? " + " + variable(*move.distance) : "")
                 << (move.size != 0 ? ", of size " + variable(move.size) : "") << '\n';
  }
  void print(const Body::Select& select) {
    set(select.to) << "select " << variable(select.condition) << ", " << variable(select.left) << ", "
                   << variable(select.right) << '\n';
  }
  void print(const Body::Load& load) { set(load.to) << "load " << variable(load.from) << '\n'; }
  void print(const Body::Store& store) {
    line() << "store " << variable(store.from) << " at " << variable(store.to) << '\n';
  }
  void print(const Body::Access& access) {
    line() << toString(access.kind) << (access.isPartial ? " some of " : " ")
           << (access.length != 0 ? variable(access.length) : std::to_string(access.size)) << " bytes at "
           << variable(access.at) << (access.value != 0 ? ", value " + variable(access.value) : "") << '\n';
  }
  void print(const Body::Compare& compare) {
    line() << "compare addresses " << variable(compare.left) << ", " << variable(compare.right) << '\n';
  }
  void print(const Body::Compute& compute) {
    constexpr std::array kNames = {"+",  "-",  "*",  "/",   "<",       "<=",      ">",      ">=",   "==",
                                   "!=", "&&", "||", "not", "is true", "convert", "strlen", "size", "length"};
    static_assert(kNames.size() == Body::Compute::Length + 1);
    const bool isBinary = compute.op < Body::Compute::Not;
    set(compute.to) << (isBinary ? variable(compute.left) + " " : "") << kNames[compute.op] << ' '
                    << variable(isBinary ? compute.right : compute.left) << '\n';
  }
  void print(const Body::Call& call) {
    set(call.result) << (call.isDeferred ? "call later " : "call ")
                     << (call.function == kNoFunction ? "" : nameOf_({Object::Function, call.function}))
                     << (call.indirect ? "[" + variable(call.through) + "]" : "") << '(';
    llvm::interleaveComma(llvm::map_range(call.arguments, variable), out_);
    out_ << ")\n";
    section("which does", call.description);
  }
  void print(const Body::Escape& escape) {
    line() << (escape.onlyContents ? "escape the contents of " : "escape ") << variable(escape.address) << '\n';
  }
  void print(const Body::Perform& perform) { line() << "effect: " << describe(perform.effect) << '\n'; }
  void print(const Body::If& branch) {
    line() << "if " << variable(branch.condition) << '\n';
    block(branch.then);
    section("else", branch.otherwise);
  }
  void print(const Body::Loop& loop) {
    line() << (loop.testsFirst ? "while " : "do while ") << variable(loop.condition) << '\n';
    ++depth_;
    section("test", loop.test);
    section("body", loop.body);
    section("step", loop.step);
    --depth_;
  }
  void print(const Body::Switch& choice) { section("switch", choice.body); }
  void print(const Body::Point& /*point*/) {}
  void print(const Body::Case& /*label*/) { line() << "case\n"; }
  void print(const Body::Label& label) { line() << "label " << variable(label.name) << '\n'; }
  void print(const Body::Jump& jump) {
    constexpr std::array kNames = {"break", "continue", "goto", "return", "throw", "exit"};
    line() << kNames[jump.kind] << (jump.operand != 0 ? " " + variable(jump.operand) : "") << '\n';
  }
  void print(const Body::Unordered& unordered) {
    for (const Block& operand : unordered.operands)
      section(&operand == &unordered.operands.front() ? "in any order" : "and", operand);
  }
  void print(const Body::Try& attempt) {
    section("try", attempt.body);
    for (const Block& handler : attempt.handlers) section("catch", handler);
  }

  llvm::raw_ostream& out_;
  NameOf nameOf_;
  unsigned depth_ = 0;
};

}  // namespace

std::string toString(Object object, NameOf nameOf) {
  const std::string id = std::to_string(object.id);
  switch (object.kind) {
    case Object::Parameter:
      if (object.id < kFirstArgument) return object.id == kResultSlot ? "result" : "this";
      return "argument " + std::to_string(object.id - kFirstArgument + 1);
    case Object::Global: return "global " + nameOf(object);
    case Object::Function: return "function " + nameOf(object);
    case Object::VTable: return "vtable " + nameOf(object);
    case Object::Loaded: return "loaded " + id;
    case Object::CallResult: return "call result " + id;
    case Object::Fresh: return "fresh " + id;
    case Object::Thrown: return "thrown";
    case Object::Constant: return "constant";
    case Object::Unknown: break;
  }
  return "unknown";
}

std::string toString(Offset offset) {
  constexpr std::array kFlags = {"indexed",   "in field", "in array", "raw",  "punned",
                                 "unbounded", "placed",   "updated",  "added"};
  std::string text;
  if (offset.bytes != 0)
    text = offset.bytes == Offset::kAnywhere ? " + anywhere" : " + " + std::to_string(offset.bytes);
  for (const auto& [bit, name] : llvm::enumerate(kFlags)) {
    if (offset.flags & (1U << bit)) text += std::string(" (") + name + ")";
  }
  return text;
}

const char* toString(AccessKind kind) {
  switch (kind) {
    case AccessKind::Read: return "read";
    case AccessKind::Write: return "write";
    case AccessKind::Free: return "free";
    case AccessKind::Address: return "use the address of";
    case AccessKind::Capacity: return "use the capacity of";
    case AccessKind::Alignment: return "use the alignment of";
    case AccessKind::Lifetime: return "construct or destroy";
    case AccessKind::Synchronised: return "synchronise on";
  }
  return "";
}

void print(llvm::raw_ostream& out, const Body& body, NameOf nameOf) {
  for (const Body::AddressOf& address : body.addresses)
    out << "  " << variable(address.to) << " = " << toString(address.object, nameOf) << '\n';
  for (const Body::Constant& constant : body.constants)
    std::visit([&](auto value) { out << "  " << variable(constant.to) << " = " << value << '\n'; }, constant.value);
  Printer(out, nameOf).block(body.steps);
}

}  // namespace memoize
