// All that is known about library code other than from its source: functions without a body, and those whose body
// would mislead. A library function that is neither listed nor has a body is refused.
#pragma once

#include <cstdint>

#include "llvm/ADT/StringRef.h"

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
    Effect,     ///< Is refused. `arguments` says why.
    Sentinel,   ///< Not a function: the member through which a container's nodes link back to it.
    Counter,    ///< Not a model: the atomic operations in the function only keep a reference count.
    Capacity,   ///< Not a model: the function tells about a container's storage rather than its value.
    Namespace,  ///< Not a function: a library, wherever it is installed.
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
  char result = '-';
  When when = Always;

  [[nodiscard]] char use(unsigned argument) const {
    return argument < arguments.size() ? arguments[argument] : arguments.back();
  }
};

/// The first entry that lists the name, or null.
const LibraryEntry* findInLibrary(llvm::StringRef qualifiedName);

}  // namespace memoize
