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
    Namespace,  ///< A library, wherever it is installed.
    Range,      ///< Uses all of [argument 0, argument 1) as its letter says, and keeps no pointer into that.
    Text,       ///< A constructor that reads a C string, or a pointer and a count.
    Replaces,   ///< A standard class's member, named without the class, that sets all of its value.
    Borrows,    ///< Keeps no pointer that it is given, and writes through none to const. The letter is for `...`.
    Resizes,    ///< Such a member that no other thread may use the container during.
  };
  enum When : std::uint8_t { Always, WithoutBody };

  Model model;
  /// Qualified, separated by spaces, with no "__builtin_". "a::*" is every member of a, "a*" every name that starts
  /// so, and "a~" is a, af and al.
  llvm::StringRef names;
  /// A letter for each argument; the last also stands for those that follow.
  ///   -  unused or a number       r  elements read             w  elements written      m  both
  ///   s  a C string is read       o  one object is written     f  freed
  ///   n  bytes in each r and w    e  receives a pointer into argument 0                 h  receives a heap block
  ///   c  called with pointers into the other arguments      F  a printf format
  /// For a Namespace, "v" means vector code, which looks at addresses only for their alignment, and whose assembly only
  /// computes in registers.
  llvm::StringRef arguments = "-";
  ///   -  no pointer       0  argument 0       i  into argument 0       j  into argument 1       k  a constant
  ///   h  a heap block     s  a heap string    r  argument 0 or a heap block                     t  private memory
  ///   l  the length of the string in argument 0
  char result = '-';
  When when = Always;
  Effect::Kind effect = Effect::UnlistedCallee;

  [[nodiscard]] char use(unsigned argument) const {
    return argument < arguments.size() ? arguments[argument] : arguments.back();
  }
};

/// The first entry that lists the name and is no fact, or null.
const LibraryEntry* findInLibrary(llvm::StringRef qualifiedName);

/// The first fact of that kind that lists the name, or null.
const LibraryEntry* findFact(LibraryEntry::Model fact, llvm::StringRef name);

}  // namespace memoize
