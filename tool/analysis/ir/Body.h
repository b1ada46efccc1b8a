// A function as the analysis sees it: what it does to memory and to integers, in structured control flow.
//
// Two analyses read a body. The effect analysis takes a variable for a set of addresses and ignores order, branches
// and numbers, so whatever it finds holds for every run. The extent analysis executes the steps symbolically. Each
// variable is set by one step, except in the bodies that stand for library functions, which are never executed.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "analysis/ir/Memory.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "marks/Problem.h"
#include "plan/Effect.h"

namespace memoize {

using FunctionId = std::uint32_t;
constexpr FunctionId kNoFunction = std::numeric_limits<FunctionId>::max();

/// An index into a GuardTable.
using GuardId = std::uint32_t;

/// Variable 0 holds no address and an unknown number. So does any variable that no step sets.
using Var = std::uint32_t;

/// Calls pass the address for a result of class type, then `this`, then the arguments. Classes go by address.
constexpr unsigned kResultSlot = 0;
constexpr unsigned kThisSlot = 1;
constexpr unsigned kFirstArgument = 2;

struct NumberType {
  enum Kind : std::uint8_t { None, Signed, Unsigned, Real };
  Kind kind = None;
  std::uint8_t bits = 0;

  bool operator==(const NumberType&) const = default;
};

struct Step;
using Block = std::vector<Step>;

struct Body {
  /// `to = &object`. For a parameter that is a number, `to` is that number.
  struct AddressOf {
    Var to;
    Object object;
    bool isOnStack = false;
  };
  /// `to = 3`, or `to = 0.5`.
  struct Constant {
    Var to;
    std::variant<std::int64_t, double> value;
  };

  /// `to = from + offset + distance`, in bytes.
  struct Move {
    Var to, from;
    Offset offset;
    std::optional<Var> distance = std::nullopt;
    Var size = 0;              ///< Of the member or array that `offset` enters, if its type bounds it.
    bool isSubscript = false;  ///< `from` is an array, and not a pointer that came from one.
  };
  /// `to = condition ? left : right`. Only the operand that is chosen need have been set.
  struct Select {
    Var to, condition, left, right;
  };
  /// `to = *from`, for a pointer. Equal `type`s along a chain of loads mean a recursive structure.
  struct Load {
    Var to, from;
    std::uint32_t type;
  };
  /// `*to = from`, for a pointer. It follows the Access that writes the bytes.
  struct Store {
    Var to, from;
  };
  /// Uses the `size` bytes at an address, or `length` bytes of such elements.
  struct Access {
    Var at = 0;
    AccessKind kind = AccessKind::Read;
    bool number = false;  ///< The bytes are taken as a number, whatever they held.
    std::uint32_t size = 0;
    Site site = {};
    Var length = 0;
    Var value = 0;  ///< The number of `type` that is read or written.
    NumberType type = {};
    bool isPartial = false;  ///< It may use only some of the bytes, as with a bit-field.
    bool isPrivate = false;  ///< The address is known to be a local's, so no caller can tell.
  };
  /// Two addresses are compared or subtracted.
  struct Compare {
    Var left, right;
    bool inLibrary;  ///< A library does it for its own purposes, and not to compare the user's pointers.
    Site site;
  };
  /// `to = left op right`, on numbers of `type` or, if that is None, on addresses.
  struct Compute {
    enum Operator : std::uint8_t {
      Add,
      Subtract,
      Multiply,
      Divide,
      Less,
      LessOrEqual,
      Greater,
      GreaterOrEqual,
      Equal,
      NotEqual,
      And,
      Or,
      // These have no `right`.
      Not,
      IsTrue,
      Convert,       ///< To `type`, from `from`.
      StringLength,  ///< `strlen(left)`
      Size,          ///< `left->size()`, for the class `container`.
      Length,        ///< `left->length()`, likewise.
    };
    Var to = 0;
    Operator op = Add;
    Var left = 0, right = 0;
    NumberType type = {}, from = {};
    std::uint32_t container = 0;
  };
  /// Where a step stands among the OpenMP regions of its body.
  struct Threads {
    bool isInOwnTeam;     ///< In `parallel`, so that a callee's directives bind to no caller's team.
    bool isSynchronised;  ///< In `critical`.
  };
  struct Call {
    Var result = 0;
    FunctionId function = kNoFunction;  ///< The callee, or with `through` the virtual function.
    Var through = 0;                    ///< A function pointer, or with `function` the object's VTable.
    bool indirect = false;
    std::vector<Var> arguments;
    Site site;
    /// What the library table says that the call does to its arguments, or empty. The effect analysis reads the callee.
    Block description;
    bool isDeferred = false;  ///< A destructor or a cleanup, which runs later than it stands.
    Threads threads = {};
  };
  /// Code that is not in the body uses the address, or with `onlyContents` the pointers that are stored there.
  struct Escape {
    Var address;
    bool onlyContents = false;
  };
  struct Perform {
    Effect effect;
    Site site;
  };

  struct If {
    Var condition;
    Block then, otherwise;
    bool isChoice = false;  ///< The source has it, so an effect in one arm counts as avoidable.
  };
  /// `for (; test, condition; step) body`, or a `do` loop.
  struct Loop {
    Block test;
    Var condition = 0;
    Block body, step;
    bool testsFirst = true;
    bool isChoice = false;  ///< Likewise, for `while (filled <= n)`: it runs only until some state has caught up.
  };
  /// Goes to any Case in `body`, or past it.
  struct Switch {
    Block body;
    bool hasDefault = false;
  };
  struct Case {};
  struct Label {
    Var name;
  };
  struct Jump {
    enum Kind : std::uint8_t { Break, Continue, Goto, Return, Throw, Exit };
    Kind kind;
    Var operand = 0;  ///< The value of a Return, or the name of a Goto's label. A computed goto has none.
  };
  struct Try {
    Block body;
    std::vector<Block> handlers;
  };
  /// The operands of `f(x[i], ++i)` or `a + b`, which a compiler may evaluate in any order.
  struct Unordered {
    std::vector<Block> operands;
  };

  /// Where a guard could be written. Only the bodies of Purpose::Guards have these.
  struct Point {
    enum Kind : std::uint8_t {
      InBlock,    ///< `node` is a statement of a block.
      Arm,        ///< It is any other statement.
      Operand,    ///< It is an expression that is not always evaluated.
      FirstPass,  ///< It is a static local whose initialiser follows.
    };
    Kind kind;
    const void* node;
  };

  Var variables = 1;
  std::vector<AddressOf> addresses;
  std::vector<Constant> constants;
  Block steps;
  /// It may throw or end the program, other than for lack of memory or by a library's assertion.
  bool mayNotReturn = false;
  /// It may throw from a block that ends the program and is left out, or rethrow what a caller is handling.
  bool mustNotBeCaught = false;
  bool setsSigngam = false;     ///< It calls lgamma, which matters only in a program that reads `signgam`.
  std::optional<Site> catches;  ///< A handler, if the user wrote one.
  bool startsThreads = false;   ///< It has an OpenMP region that other threads may run.

  // The rest is set by guards/GuardedProgram.h.
  std::vector<GuardId> guards;  ///< The steps that they keep from a stored call are left out.
  bool publishes = false;       ///< A key needs it to show a static local.
  /// If the linker may take the function from another object, which need not have that code: the addition that has
  /// every call inlined, or else the effect of relying on it.
  std::variant<std::monostate, GuardId, Effect> ifCopied;
};

struct Step {
  std::variant<Body::Move, Body::Select, Body::Load, Body::Store, Body::Access, Body::Compare, Body::Compute,
               Body::Call, Body::Escape, Body::Perform, Body::If, Body::Loop, Body::Switch, Body::Case, Body::Label,
               Body::Jump, Body::Try, Body::Unordered, Body::Point>
      operation;

  template <class Operation>
  [[nodiscard]] const Operation* as() const {
    return std::get_if<Operation>(&operation);
  }
};

/// Visits each step in source order, and then those nested in it, but not the descriptions of calls.
void forEachStep(const Block& block, llvm::function_ref<void(const Step&)> visit);

/// The steps of one kind, in source order. They are valid as long as the body is.
template <class Operation>
std::vector<const Operation*> stepsOf(const Body& body) {
  std::vector<const Operation*> found;
  forEachStep(body.steps, [&](const Step& step) {
    if (const auto* operation = step.as<Operation>()) found.push_back(operation);
  });
  return found;
}

}  // namespace memoize
