// What a variable holds while a body is executed symbolically.
#pragma once

#include <variant>

#include "analysis/symbolic/Condition.h"

namespace memoize {

/// A part of an object that an address was made from.
struct Region {
  enum Kind : std::uint8_t {
    Member,       ///< `&p->x`
    Row,          ///< `a[i]` of a matrix. Programs do run on from one row into the next.
    MemberArray,  ///< `p->v`, which an address is taken not to leave.
  };
  Kind kind;
  Span span;

  bool operator==(const Region&) const = default;
};

struct Address {
  ObjectId object;
  std::optional<Polynomial> offset = Polynomial(0);  ///< In bytes. Empty if it is not known.
  std::optional<Region> region = std::nullopt;
  bool isSubscripted = false;  ///< It is an element of the region by the rules of the language.

  bool operator==(const Address&) const = default;
};

struct Real {
  SymbolId symbol;

  bool operator==(const Real&) const = default;
};

/// What was read from an array of characters, which may turn out to be a terminator.
struct Character {
  ObjectId object;
  Polynomial offset;

  bool operator==(const Character&) const = default;
};

/// Invariant: an unknown value points only into memory that has escaped.
using Unknown = std::monostate;
using Value = std::variant<Unknown, Polynomial, Real, Character, Condition, Address>;

}  // namespace memoize
