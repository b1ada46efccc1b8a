// How to memoize one function as written: plain data, ready to become text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "plan/Additions.h"
#include "plan/Expression.h"
#include "plan/Outline.h"

namespace memoize {

/// An input or an output of a call.
struct Part {
  enum Role : std::uint8_t {
    In,
    Out,       ///< Written in full before any of it is read.
    MaybeOut,  ///< What it held before is never read, but some of that may stay.
    InOut,
  };
  enum Form : std::uint8_t {
    Object,    ///< `expression` is an lvalue.
    Elements,  ///< `expression` points to `count` of them.
    Bytes,     ///< The same, for a pointer to void.
    String,    ///< `expression` points to characters that end with a NUL.
    Closure,   ///< `expression` is a lambda that captures plain values.
    Word,      ///< `expression` is a version, or half of a digest.
    Contents,  ///< `expression` is a SuppliedState, whose owner encodes them.
    // The rest key something about the pointer `expression`.
    Nullness,
    Address,
    Alignment,
    Distance,  ///< From the pointer `count`.
  };
  Role role = In;
  Form form = Object;
  Expression expression;
  Expression count = {};
  std::vector<Expression> guards = {};  ///< Pointers that must not be null to evaluate the rest.
  Layout layout = {};
  std::int64_t size = 0;   ///< Of one object in bytes, if it is a number. Otherwise 0.
  bool isOwnCopy = false;  ///< It lies within a parameter that is passed by value.
  bool isPack = false;
  /// Stands for `count` in a fingerprint, if it is not empty. Version 1 of saved results has inferred counts with
  /// fewer conditions. Every key holds the count itself, so the two cannot be confused.
  Expression savedCount = {};

  bool operator==(const Part&) const = default;
};

/// A pointer that a key follows. The call itself may not, and then it need not lead to an object.
struct Link {
  Expression pointer;
  std::vector<Expression> guards;  ///< Pointers that must not be null to read it.
  bool isWhole = false;            ///< All of its object is checked, and not only the first byte.

  bool operator==(const Link&) const = default;
};

/// An integer that a call only adds to.
struct CounterPart {
  Expression variable;  ///< An lvalue.
  std::string name;
  bool operator==(const CounterPart&) const = default;
};

struct Result {
  enum Kind : std::uint8_t { None, Value, Address, New, Malloc, MallocString };
  Kind kind = None;
  Layout layout = {};
  std::int64_t size = 0;  ///< In bytes.
  bool hasConstMembers = false;

  bool operator==(const Result&) const = default;
};

/// What the clauses that tune the table ask for. All values are expressions.
struct Tuning {
  struct Range {
    std::string value, low, high;
    std::vector<std::string> guards;  ///< Pointers that must not be null to read `value`.
  };
  struct Rounding {
    std::string value, step;
    bool isConstant = false;  ///< A parameter that cannot be assigned, so that a rounded copy must hide it.
  };
  bool always = false;
  bool digest = false;
  bool persist = false;
  bool shared = false;
  std::string minHits;   ///< Empty for none.
  std::string policy;    ///< Its name, or empty for the default.
  std::string capacity;  ///< Empty for none.
  std::vector<Range> ranges;
  std::vector<Rounding> roundings;
};

/// Stands for all that decides the results, other than the key.
struct Fingerprint {
  std::string condition;  ///< A constant expression that picks instantiations. Empty for all that are left.
  std::string digits;
};

struct Plan {
  std::string name;
  std::string signature;  ///< Empty in a template: the compiler knows each instantiation's.
  std::vector<Part> parts;
  std::vector<Link> links;  ///< Each comes after those on the way to it.
  std::vector<Expression>
      preconditions;  ///< Tested in order, after the links. If one fails, the call is not tabulated.
  Result result;
  std::vector<Record> records;       ///< In C, each comes after those it contains.
  std::vector<std::string> externs;  ///< Declarations of globals in the key that the function cannot see.
  Tuning tuning;
  std::vector<Fingerprint> fingerprints;  ///< If the results are to outlive the process.
  Outline outline;
  std::vector<CounterPart> counters;
  std::vector<EffectGuard> guards;
  std::vector<SuppliedState> states;
  bool isGuarded = false;  ///< It holds only for calls that meet no guard, even if it has none of its own.
  bool hasGuardsOnOtherThreads = false;
  /// The symbols that show other objects to have those guards and states, each with the name of its source.
  std::vector<std::pair<std::string, std::string>> needs;
};

}  // namespace memoize
