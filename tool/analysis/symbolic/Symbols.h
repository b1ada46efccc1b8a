// What the symbols of polynomials stand for, and the bounds of a polynomial within loops.
//
// All reasoning about signs assumes that no integer symbol is negative or above INT_MAX. An intercept checks that for
// the symbols that a conclusion rests on, and bypasses the table otherwise.
#pragma once

#include <set>

#include "analysis/symbolic/Polynomial.h"
#include "llvm/ADT/ArrayRef.h"
#include "plan/Expression.h"

namespace memoize {

using SymbolId = Polynomial::Symbol;
using SymbolSet = std::set<SymbolId>;

/// An index into Footprint::objects.
using ObjectId = std::uint32_t;

/// How the intercept reads a value that the function does not change.
struct Input {
  Expression expression;
  std::vector<Expression> guards = {};  ///< Pointers that must not be null to evaluate it.

  bool operator==(const Input&) const = default;
};

struct Meaning {
  enum Kind : std::uint8_t {
    Int,           ///< An input whose type fits in an int.
    WideInteger,   ///< Any other integer input.
    Real,          ///< A floating-point input or constant, which is only ever compared.
    StringLength,  ///< Of the C string `input`, which is the object `string`.
    Quotient,      ///< `numerator / divisor`, of inputs.
    Counter,       ///< How many rounds of a loop are over.
    Placeholder,   ///< What a variable holds when some round of a loop begins.
  };
  Kind kind = Counter;
  Input input = {};
  ObjectId string = 0;
  Polynomial numerator = {};
  std::int64_t divisor = 1;

  bool operator==(const Meaning&) const = default;
};

class Symbols {
 public:
  /// Each counter and placeholder is new. Inputs that mean the same are one symbol.
  SymbolId add(Meaning meaning);
  [[nodiscard]] const Meaning& operator[](SymbolId symbol) const { return entries_[symbol].meaning; }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  /// Whether the intercept can compute the value.
  [[nodiscard]] bool isInput(const Polynomial& value) const;

  // Expressions list their symbols in the order in which the function first uses them. Fingerprints depend on that.
  void noteRead(const Polynomial& value);
  void noteUse(std::initializer_list<Polynomial> values);
  [[nodiscard]] unsigned rankOf(SymbolId symbol) const;

 private:
  struct Entry {
    Meaning meaning;
    unsigned lastRead = 0;
    unsigned firstUse = 0;
  };
  std::vector<Entry> entries_;
  std::vector<SymbolId> inputs_;
  unsigned clock_ = 0;
};

/// The bytes or elements [start, end), which are none if `end` is the smaller.
struct Span {
  Polynomial start, end;

  bool operator==(const Span&) const = default;
  [[nodiscard]] Polynomial length() const { return end - start; }
  /// All the spans that `counter` gives in [0, rounds), if each begins where another ends.
  [[nodiscard]] std::optional<Span> across(SymbolId counter, const Polynomial& rounds) const;
};

/// A loop whose counter takes the values [0, rounds).
struct Counter {
  SymbolId symbol;
  std::optional<Polynomial> rounds;
};

enum class Extreme : std::uint8_t { Least, Greatest };

/// The least or greatest that `value` is as the last of `loops` runs. The outermost loop comes first.
std::optional<Polynomial> extremeInLast(const Polynomial& value, llvm::ArrayRef<Counter> loops, Extreme which);
/// The same, as all of them run.
std::optional<Polynomial> extreme(Polynomial value, llvm::ArrayRef<Counter> loops, Extreme which);

void addSymbols(SymbolSet& symbols, const Polynomial& value);

}  // namespace memoize
