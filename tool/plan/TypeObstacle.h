// Why objects of a type cannot be turned into bytes, or back.
#pragma once

#include <cstdint>
#include <string>

namespace memoize {

struct TypeObstacle {
  enum Kind : std::uint8_t {
    // `subject` is the type or the field that is in the way.
    Pointer,           ///< `Node* next;`
    Reference,         ///< `int& total;`
    FlexibleArray,     ///< `double cells[];`
    Volatile,          ///< `volatile int`
    VariableSize,      ///< `long double[n]`
    NotStorable,       ///< `_BitInt(7)`
    Incomplete,        ///< `struct Handle;`
    Opaque,            ///< `std::ostringstream`, a closure, or a class with virtual bases.
    NoReader,          ///< It has a `memoize_write` and no `memoize_read`.
    View,              ///< `std::string_view`, as a result.
    OwningPointer,     ///< `std::unique_ptr<int>`, as an output.
    UnknownSize,       ///< `std::unique_ptr<int[]>`
    MixedUnion,        ///< `union { int n; int* p; }`
    UnevenUnion,       ///< `union { char c; double d; }`, as an output.
    Unnameable,        ///< A private union.
    UnnameableField,   ///< A private field of a private type.
    UnnameableBase,    ///< A class with such a base.
    DeclaredLater,     ///< A class that is declared after the function.
    Polymorphic,       ///< A class with virtual functions, as an output.
    MoveHasEffects,    ///< `~Tracked() { --alive; }`
    Immovable,         ///< `Pinned(const Pinned&) = delete;`
    UnfaithfulCopy,    ///< `Id(const Id& other) : n(other.n + 1) {}`
    StatefulPolicy,    ///< `std::set<int, bool (*)(int, int)>`
    PolicyHasEffects,  ///< `std::set<int, CountingLess>`, as an output.

    // These come from the way that an object is used, and have no subject.
    HiddenPointers,  ///< `**(int**)bytes`
    TakesOwnership,  ///< `void f(std::unique_ptr<int> p)`
    PaddingIsRead,   ///< `memcmp(&a, &b, sizeof a)`
    Linked,          ///< `for (; node; node = node->next)`
    Private,         ///< A member whose type the intercept cannot name.
  };
  Kind kind = NotStorable;
  std::string subject = {};
  std::string policy = {};  ///< The type of a container's comparator, hasher, allocator or deleter.

  bool operator==(const TypeObstacle&) const = default;
};

}  // namespace memoize
