// Which bytes of the caller's memory a function uses, and under which conditions: what an effect summary leaves out.
//
// A key must cover all that a call may use, or a hit could be wrong. It may cover only what the call certainly uses,
// because the caller's array may end there. So a footprint has both: bounds, and evidence.
#pragma once

#include "analysis/ir/Location.h"
#include "analysis/symbolic/Condition.h"

namespace memoize {

/// What the analysis needs to know about the function's inputs and callees.
class Environment {
 public:
  struct Argument {
    enum Passing : std::uint8_t { Other, Address, Copy, Number };
    Passing passing = Other;  ///< A Copy is the address of an object that is the function's own.
    NumberType type = {};
    Input number = {};
  };

  virtual ~Environment() = default;
  virtual Argument argument(unsigned slot) = 0;
  // These two are empty unless the key holds the object, and no output does.
  virtual std::optional<Input> numberAt(const Location& location, NumberType type) = 0;
  virtual std::optional<Input> containerAt(const Location& location, std::uint32_t type) = 0;
  virtual std::optional<Input> pointerTo(const Location& object) = 0;
  /// The pointer, as `strlen` takes it. The guards include it.
  virtual std::optional<Input> stringAt(const Location& object) = 0;
  virtual bool isWritten(const Location& object) = 0;
  /// Whether an output may overlap an integer that a count rests on, and so change it during the call.
  virtual bool mayOverwriteInputs() = 0;
  /// Null unless the callee's body is worth reading, and is all that it does.
  virtual const Body* bodyOf(FunctionId callee) = 0;
  /// `callee` is kNoFunction for an indirect call.
  virtual bool mayNotReturn(FunctionId callee) = 0;
  /// Whether an access within a member or an array may be taken for one of all of it. If not, each keeps its own span.
  virtual bool widensAccesses() { return true; }
};

/// Some accesses of one object.
struct Usage {
  ObjectId object = 0;
  std::optional<Span> span;  ///< In bytes. Empty if it is not known.
  Guards guards;
  SymbolSet assumed = {};  ///< The symbols whose range this rests on, even if it no longer shows them.
};

/// If all the guards hold, the accesses may happen, and they stay within the span. Otherwise they do not happen.
struct Bound : Usage {
  Site site = {};
  bool writes = false;
  bool isRepeated = false;    ///< The span is that of all the rounds of a loop.
  bool testsCounter = false;  ///< Within them, a test of the counter may skip the accesses.
  SymbolSet limits = {};      ///< What the counters of those loops are compared with.
  /// For a read that may see what the memory held before the call: all that was certainly written by then.
  std::optional<std::vector<Span>> readsOldUnless = std::nullopt;
};

/// If all the guards hold, the object certainly extends to the end of the span.
struct Evidence : Usage {
  bool isDense = false;  ///< The call uses each byte of the span, so no other thread can be writing it.
};

/// Bytes that are certainly written.
struct Written {
  ObjectId object;
  Span span;
  bool isMember;  ///< Members do not add up to their struct.

  bool operator==(const Written&) const = default;
};

struct Footprint {
  /// Code that was not read got at the object, or at what the pointers in it lead to.
  struct Escape {
    ObjectId object;
    bool onlyContents;
    std::optional<Span> member;  ///< It got only this member's address, and so only the pointers in there.
    bool staysInMember;

    bool operator==(const Escape&) const = default;
  };
  /// If all the guards hold, the value must not be negative: unsigned arithmetic must not wrap, for example.
  struct Requirement {
    Polynomial value;
    Guards guards;
    std::optional<ObjectId> object;  ///< If it only bears on the bounds of one.
  };

  /// False if the control flow could not be followed. Nothing else may then be used.
  bool isComplete = true;
  Symbols symbols;
  std::vector<Location> objects;  ///< The function's own have no root.
  std::vector<Bound> bounds;      ///< In the order of the source.
  std::vector<Evidence> evidence;
  std::vector<Escape> escapes;
  std::vector<Requirement> requirements;
  SymbolSet assumed;  ///< By the arithmetic, wherever they are used.

  // What holds whenever the function returns.
  bool returns = true;
  std::vector<Written> written;
  std::vector<ObjectId> absent;  ///< Their pointers are null.

  std::map<unsigned, SymbolId> arguments;   ///< The integers among them, by slot.
  std::map<ObjectId, Polynomial> rowSizes;  ///< Of objects whose elements are arrays.
  std::set<ObjectId> walked;                ///< Indexed in a loop that is not `for` with one counter and a step of one.
  std::set<ObjectId> remeasured;            ///< Strings that are measured after a write, which may have shortened them.

  [[nodiscard]] std::optional<ObjectId> objectAt(const Location& location) const;
};

Footprint footprintOf(const Body& body, Environment& environment);

/// Saved results depend on the roles of outputs. This shows no more to be certainly written than version 1 of them has:
/// nothing in a `do` block, before a label, under a constant condition, or in any but the simplest loops. It has the
/// inputs' symbols of `exact`.
Footprint cautiousFootprintOf(const Body& body, Environment& environment, const Footprint& exact);

/// Whether the way to `inner` leads through `outer`, or they are one object.
bool isReachedThrough(const Location& inner, const Location& outer);

/// Draws conclusions from `evidence`, starting at `first`: what both arms of a branch use is used, and spans that meet
/// are one.
void consolidate(std::vector<Evidence>& evidence, std::size_t first = 0);

}  // namespace memoize
