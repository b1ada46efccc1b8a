// What `trust` and `assume_pure` vouch for, and which of them can be offered for an obstacle.
//
// A trusted callee may keep state of its own: the globals that it names, and the fields of its class. With
// `assume_pure`, all that the function is seen to write, other than through a parameter, is such state. Whatever else
// trusted code is given is an input or an output like any other.
#pragma once

#include "analysis/places/Accesses.h"
#include "analysis/places/Cursor.h"

namespace memoize {

/// A stream, a lock or an atomic object: what passes through it is an effect, and never part of a key.
bool isChannel(clang::QualType type);

/// It returns nothing, and can write through none of its parameters.
bool hasNoOutputs(const clang::FunctionDecl& function);

/// trust() for the innermost callee on the way that has no outputs, and so can give the function no input.
std::optional<Advice> adviceToTrustSilent(WholeProgram& program, const Witness* witness);

class Trust {
 public:
  explicit Trust(const Subject& subject) : subject_(subject) {}

  /// Takes out of `accesses` what no key or value needs to hold. Returns whether the object is trusted code's own
  /// state.
  bool dropVouched(const Cursor& cursor, const Clause* clause, Accesses& accesses) const;
  /// Whether an object that cannot be part of a key may be left out of it.
  [[nodiscard]] bool excuses(const Cursor& cursor, const Access& access) const;
  /// The clause that would let a hit skip the write, unless that would leave an input out of the key.
  [[nodiscard]] std::optional<Advice> adviceToSkip(const Cursor& cursor, const Access& write,
                                                   const Accesses& accesses) const;
  /// The clause that would excuse a read, if the code that reads is not seen to give the function anything.
  [[nodiscard]] std::optional<Advice> adviceToExcuse(const Cursor& cursor, const Access& read) const;

 private:
  [[nodiscard]] bool owns(FunctionId callee, const Cursor& cursor) const;
  [[nodiscard]] bool isOwn(const Cursor& cursor, const Access& access) const;
  [[nodiscard]] bool isLookup(const Access& write) const;
  [[nodiscard]] bool readsOnlyWhatItWrites(const Cursor& cursor, const Accesses& accesses) const;

  const Subject& subject_;
};

}  // namespace memoize
