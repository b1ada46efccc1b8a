// What a function does to memory, with everything else left out: the input of the effect analysis.
//
// A body is an unordered set of operations on variables, and a variable stands for a set of addresses. Numbers,
// branches and loops are gone, so whatever holds for a body holds for every run of the function.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "marks/Problem.h"

namespace memoize {

using FunctionId = std::uint32_t;
constexpr FunctionId kNoFunction = std::numeric_limits<FunctionId>::max();

/// An abstract piece of memory. All the elements of an array are one object and share their offsets.
struct Object {
  enum Kind : std::uint8_t {
    Parameter,   ///< What argument `id` points to on entry.
    Global,      ///< The variable `id`, of static or thread storage duration.
    Thrown,      ///< Every exception.
    Loaded,      ///< What a pointer that the function did not store itself points to.
    CallResult,  ///< What a call whose target only a caller knows returns.
    Fresh,       ///< A local, a temporary or a heap block, made at allocation `id`.
    Function,    ///< The function `id`.
    VTable,      ///< Stands for the dynamic type `id`. A pointer's offset is that of the base that holds it.
    Constant,    ///< Every literal.
    Unknown,     ///< Anything at all. Using it is a fault.
  };
  Kind kind = Unknown;
  std::uint32_t id = 0;

  /// Whether the caller can see it, so that what happens to it is an effect.
  [[nodiscard]] bool isExternal() const { return kind <= CallResult; }
};

/// Where a Fresh object comes from.
struct Allocation {
  enum Kind : std::uint8_t { Other, New, Malloc, MallocString };
  Kind kind = Other;
  std::int64_t size = 0;  ///< In bytes, or 0 if it is not a constant.
};

/// How an address was reached from another one.
struct Shift {
  static constexpr std::int32_t kAnywhere = std::numeric_limits<std::int32_t>::min();
  enum Flag : std::uint8_t {
    Indexed = 1,     ///< By arithmetic, before any member was selected: it may be a neighbour of the object.
    InField = 2,     ///< It points to a member.
    InArray = 4,     ///< It points into an array of known type, which arithmetic cannot leave.
    Raw = 8,         ///< It was cast to another type, so arithmetic can reach any byte.
    Punned = 16,     ///< Raw, and the old type holds pointers.
    Unbounded = 32,  ///< Only in an access: it goes on to a terminator.
    Placed = 64,     ///< Only in an access: the user's code compares the address with another.
  };
  std::int32_t offset = 0;
  std::uint8_t flags = 0;

  /// The shift that results from this one followed by `next`.
  [[nodiscard]] Shift then(Shift next) const;
};

enum class AccessKind : std::uint8_t {
  Read,
  Write,
  Free,
  Address,    ///< The address itself, or the dynamic type, becomes a number.
  Capacity,   ///< A container is asked about its storage, which is no part of its value.
  Alignment,  ///< The low bits of the address choose among ways to compute.
};

/// Variable 0 is always empty.
using Var = std::uint32_t;

/// Calls pass the address for a result of class type, then `this`, then the arguments. Classes go by address.
constexpr unsigned kResultSlot = 0;
constexpr unsigned kThisSlot = 1;
constexpr unsigned kFirstArgument = 2;

struct Body {
  struct Take {  ///< to = &object
    Var to;
    Object object;
    Shift shift;
  };
  struct Move {  ///< to = from + shift
    Var to, from;
    Shift shift;
  };
  struct Load {  ///< to = *from. Equal `type`s along a chain of loads mean a recursive structure.
    Var to, from;
    std::uint32_t type;
  };
  struct Store {  ///< *to = from
    Var to, from;
  };
  struct Access {
    Var at;
    AccessKind kind;
    bool number;  ///< The bytes are taken as a number, whatever they held.
    std::uint32_t size;
    Site site;
  };
  struct Compare {  ///< Two addresses are compared or subtracted.
    Var left, right;
    bool inLibrary;
    Site site;
  };
  struct Call {
    Var result = 0;
    FunctionId function = kNoFunction;  ///< The callee, or with `through` the virtual function.
    Var through = 0;                    ///< A function pointer, or with `function` the object's VTable.
    bool indirect = false;
    std::vector<Var> arguments;
    Site site;
  };
  struct Fault {  ///< An effect that no key can stand for.
    std::string reason;
    Site site;
  };

  Var variables = 1;
  Var returned = 0;
  std::vector<Take> takes;
  std::vector<Move> moves;
  std::vector<Load> loads;
  std::vector<Store> stores;
  std::vector<Access> accesses;
  std::vector<Compare> compares;
  std::vector<Call> calls;
  std::vector<Fault> faults;
  /// It may throw from a block that ends the program and is left out, or rethrow what a caller is handling.
  bool mustNotBeCaught = false;
  std::optional<Site> catches;  ///< A handler, if the user wrote one.
};

inline Shift Shift::then(Shift next) const {
  constexpr std::uint8_t kInside = InField | InArray;
  Shift result = *this;
  if (next.flags & Indexed) {
    if (flags & (Raw | InField)) result.offset = kAnywhere;
    if (!(flags & kInside)) result.flags |= Indexed;
  }
  const std::int64_t sum = std::int64_t{result.offset} + next.offset;
  const bool known = result.offset != kAnywhere && next.offset != kAnywhere && sum == static_cast<std::int32_t>(sum);
  result.offset = known ? static_cast<std::int32_t>(sum) : kAnywhere;
  if (next.flags & kInside) result.flags &= Indexed;
  result.flags |= next.flags & ~Indexed;
  return result;
}

}  // namespace memoize
