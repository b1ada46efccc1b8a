// The pieces of memory that a function can refer to, and the ways to reach and use them.
#pragma once

#include <cstdint>
#include <limits>

namespace memoize {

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
    Unknown,     ///< Anything at all. Using it is an effect.
  };
  Kind kind = Unknown;
  std::uint32_t id = 0;

  bool operator==(const Object&) const = default;
  /// Whether the caller can see it, so that what happens to it belongs in a summary.
  [[nodiscard]] bool isExternal() const { return kind <= CallResult; }
};

/// Where a Fresh object comes from.
struct Allocation {
  enum Kind : std::uint8_t { Other, New, Malloc, MallocString };
  Kind kind = Other;
  std::int64_t size = 0;  ///< In bytes, or 0 if it is not a constant.
};

/// How an address was reached from another one.
struct Offset {
  static constexpr std::int32_t kAnywhere = std::numeric_limits<std::int32_t>::min();
  enum Flag : std::uint16_t {
    Indexed = 1,     ///< By arithmetic, before any member was selected: it may be a neighbour of the object.
    InField = 2,     ///< It points to a member.
    InArray = 4,     ///< It points into an array of known type, which arithmetic is taken not to leave.
    Raw = 8,         ///< It was cast to another type, so arithmetic can reach any byte.
    Punned = 16,     ///< Raw, and the old type holds pointers.
    Unbounded = 32,  ///< Only in an access: it goes on to a terminator.
    Placed = 64,     ///< Only in an access: the user's code compares the address with another.
    Updated = 128,   ///< Only in an access: it is the read in `++x` or `x += y`.
    Added = 256,     ///< Only in an access: it is the read or the write of a statement that only adds to an integer.
  };
  std::int32_t bytes = 0;
  std::uint16_t flags = 0;

  /// The offset that results from this one followed by `next`.
  [[nodiscard]] Offset then(Offset next) const;
};

enum class AccessKind : std::uint8_t {
  Read,
  Write,
  Free,
  Address,       ///< The address itself, or the dynamic type, becomes a number.
  Capacity,      ///< A container is asked about its storage, which is no part of its value.
  Alignment,     ///< The low bits of the address choose among ways to compute.
  Lifetime,      ///< An object that is more than its bytes is constructed or destroyed in place.
  Synchronised,  ///< It is used in a way that lets other threads write it meanwhile.
};

inline Offset Offset::then(Offset next) const {
  constexpr std::uint8_t kInside = InField | InArray;
  Offset result = *this;
  if (next.flags & Indexed) {
    if (flags & (Raw | InField)) result.bytes = kAnywhere;
    if (!(flags & kInside)) result.flags |= Indexed;
  }
  const std::int64_t sum = std::int64_t{result.bytes} + next.bytes;
  const bool known = result.bytes != kAnywhere && next.bytes != kAnywhere && sum == static_cast<std::int32_t>(sum);
  result.bytes = known ? static_cast<std::int32_t>(sum) : kAnywhere;
  if (next.flags & kInside) result.flags &= Indexed;
  result.flags |= next.flags & ~Indexed;
  return result;
}

}  // namespace memoize
