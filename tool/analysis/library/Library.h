// All that is known about library code other than from its source: functions without a body, and those whose body
// would mislead. A library function that is neither listed nor has a body is refused.
#pragma once

#include <cstdint>

#include "llvm/ADT/StringRef.h"
#include "plan/Effect.h"

namespace memoize {

struct LibraryEntry {
  enum Model : std::uint8_t {
    Listed,     ///< Does what `arguments` and `result` say.
    Copy,       ///< The same, and the pointers in argument 1 arrive in argument 0.
    Signature,  ///< Reads all that its arguments own, and writes what is not const.
    Stream,     ///< The same, for streams, whose insides no other code sees.
    Relink,     ///< Rearranges the nodes that its arguments are linked to.
    Walk,       ///< Returns one of the nodes that its argument is linked to.
    Order,      ///< Compares the addresses it is given. With other arguments, its body counts.
    Throw,      ///< Throws a standard exception.
    Exit,       ///< Ends the program.
    Impure,     ///< Has `effect`.

    // Facts, which do not stand in for a body. A name may have several.
    Sentinel,   ///< The member through which a container's nodes link back to it.
    Counter,    ///< The atomic operations in the function only keep a reference count.
    Capacity,   ///< The function tells about a container's storage rather than its value.
    Setting,    ///< It returns a setting, which is taken not to matter only where the library asks for itself.
    Hook,       ///< The library declares it for the program to define.
    Namespace,  ///< A library, wherever it is installed.
    Range,      ///< Uses all of [argument 0, argument 1) as its letter says, and keeps no pointer into that.
    Text,       ///< A constructor that reads a C string, or a pointer and a count.
    Replaces,   ///< A standard class's member, named without the class, that sets all of its value.
    Borrows,    ///< Keeps no pointer that it is given, and writes through none to const. The letter is for `...`.
    Resizes,    ///< Such a member that no other thread may use the container during.
    Overlap,    ///< The function compares addresses only to copy in the right order.
    Position,   ///< A member or function, named without its scope, that gives a place in a container, not an element.
    Storage,    ///< Such a member that gives the address of a container's or a view's elements.
    Internals,  ///< A namespace whose functions compare pointers that they hold by value only as positions.
  };
  enum When : std::uint8_t { Always, WithoutBody };
  enum Trait : std::uint8_t {
    Plain,
    MayThrow,     ///< It may throw other than for lack of memory, unless it is declared not to.
    SetsSigngam,  ///< It leaves the sign of its result in that global.
  };

  Model model;
  /// Qualified, and separated by spaces. "a::*" is every member of a, "a*" every name that starts so, and "a~" is a, af
  /// and al. A name has "__builtin_" only if no library has a function without it.
  llvm::StringRef names;
  /// A letter for each argument; the last also stands for those that follow.
  ///   -  unused or a number       r  elements read             w  elements written      m  both
  ///   s  a C string is read       o  one object is written     O  one object may be     f  freed
  ///   e  receives a pointer into argument 0                    h  may receive a heap block
  ///   n  the bytes in each r and w, all of which are used. Without it, the function may stop at any element.
  ///   c  orders argument 0, by the size before this one        b  called with argument 0 and an element of argument 1
  ///   F  a printf format and its arguments                     S  a scanf format and its arguments
  /// For a Namespace, "v" means vector code, which looks at addresses only for their alignment, and whose assembly only
  /// computes in registers.
  llvm::StringRef arguments = "-";
  ///   -  no pointer       0  argument 0       i  into argument 0       j  into argument 1       k  a constant
  ///   h  a heap block     s  a heap string    r  argument 0 or a heap block                     t  private memory
  ///   l  the length of the string in argument 0                                                 e  the address of
  ///   errno
  char result = '-';
  When when = Always;
  Trait trait = Plain;
  Effect::Kind effect = Effect::UnlistedCallee;
  llvm::StringRef macros = "";  ///< For a Namespace: its headers define one of these, and lie in a folder of its name.

  [[nodiscard]] char use(unsigned argument) const {
    return argument < arguments.size() ? arguments[argument] : arguments.back();
  }
  /// Whether it hands out or takes back memory, and does nothing else.
  [[nodiscard]] bool isAllocator() const {
    return model == Listed && (result == 'h' || result == 't' || use(0) == 'f' || use(0) == 'h');
  }
};

/// The first entry that lists the name and is no fact, or null. The name alone does not show that the entry applies to
/// a function: WholeProgram::libraryEntryOf does.
const LibraryEntry* findInLibrary(llvm::StringRef qualifiedName);

/// The first fact of that kind that lists the name, or null.
const LibraryEntry* findFact(LibraryEntry::Model fact, llvm::StringRef name);

}  // namespace memoize
