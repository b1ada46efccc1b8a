// Body -> Footprint, by symbolic execution. Its parts are in the files that the comments below name.
//
// It follows every address that the function was given. Where it loses sight of one, the object escapes, and nothing
// is concluded from the bounds that were found for it.
#pragma once

#include <deque>

#include "analysis/extents/State.h"

namespace memoize {

class Interpreter {
 public:
  /// With an `exact` footprint, it makes the cautious one.
  Interpreter(Environment& environment, const Footprint* exact)
      : environment_(environment), isCautious_(exact != nullptr) {
    if (exact) found_.symbols = exact->symbols;
  }
  Footprint run(const Body& body);

 private:
  /// The heap is one object, of which nothing is known.
  static constexpr ObjectId kHeap = 0;

  struct Memory {
    enum Kind : std::uint8_t { Heap, Stack, External, Copy };
    Kind kind;
    bool hasEscaped = false;
    bool isWritten = false;
    /// Of a Copy: the bytes that no longer hold what the caller passed. An empty one stands for all.
    std::vector<std::optional<Span>> changed = {};

    [[nodiscard]] bool isCallers() const { return kind >= External; }
  };
  /// The jumps out of a function's loops that wait for their targets.
  struct Pending {
    State returned;
    Value result;
    std::map<Var, State> gotos;
  };
  struct Frame {
    const Body* body;
    std::vector<Value> values;
    std::size_t scope;
    Pending pending = {};
  };
  /// Something that a jump can leave.
  struct Scope {
    enum Kind : std::uint8_t {
      Function,
      Loop,
      Round,  ///< The body of a loop, which `continue` leaves.
      Once,   ///< `do { ... } while (0)`
      Switch,
      Try,
    };
    Kind kind;
    State atStart;
    State jumps = {};
  };
  /// One execution of a loop's body, step and test.
  struct Round {
    State end, breaks;
    std::optional<Condition> again;
    bool leavesLoop, leavesOuterScope;
  };
  /// A read that gave a known value, or a change, within an operand.
  struct Use {
    ObjectId object;
    std::optional<Span> span;  ///< Empty for all of the object.
    bool changes, isKnown;

    bool operator==(const Use&) const = default;
  };
  using CellId = std::pair<ObjectId, std::int64_t>;
  /// What was learnt about a loop before its accesses are recorded.
  struct Induction {
    std::map<CellId, SymbolId> placeholders;  ///< For the cells that change.
    std::map<CellId, Polynomial> strides;     ///< For those among them that change by the same amount in each round.
  };

  // Control.cpp
  void block(const Block& steps);
  void execute(const Body::If& branch);
  void execute(const Body::Switch& choice);
  void execute(const Body::Case& label);
  void execute(const Body::Label& label);
  void execute(const Body::Jump& jump);
  void execute(const Body::Try& attempt);
  void execute(const Body::Unordered& unordered);
  void execute(const Body::Call& call);
  void execute(const Body::Compare& /*compare*/) {}
  void execute(const Body::Perform& /*perform*/) {}
  void execute(const Body::Point& /*point*/) {}
  bool shouldEnter(const Body::Call& call, const Body& callee);
  Value enter(const Body& body, llvm::function_ref<Value(unsigned slot)> argument);
  /// Runs `inside` in a new scope. Returns the index of the outermost scope that a jump left it for.
  std::size_t inScope(Scope::Kind kind, llvm::function_ref<void()> inside);
  void assume(const Condition& condition);
  Condition opaque() { return {.kind = Condition::Opaque, .id = ++opaques_}; }
  void join(State& state, State other);
  Guards join(Guards left, Guards right);
  Value join(const Value& left, const Value& right);

  // Loops.cpp
  void execute(const Body::Loop& loop);
  Round runRound(const Body::Loop& loop, State start);
  Round findInduction(const Body::Loop& loop, State& entry, Induction& induction);
  bool widen(State& entry, const State& start, const State& end, Induction& induction);
  std::optional<Polynomial> roundsOf(const std::optional<Condition>& first, const Condition& again, SymbolId counter);
  std::optional<Round> record(const Body::Loop& loop, State& entry, const std::optional<Condition>& first,
                              const Induction& induction, std::optional<Condition> again);
  void liftBounds(std::size_t first, const std::optional<Condition>& test, bool isPlain);
  void liftEvidence(std::size_t first, std::size_t outerGuards, bool runsAllRounds);

  // Arithmetic.cpp
  void execute(const Body::Compute& compute);
  void execute(const Body::Select& select);
  Value compute(const Body::Compute& compute, const Value& left, const Value& right);
  Value arithmetic(const Body::Compute& compute, const Polynomial& left, const Polynomial& right);
  Value compare(const Body::Compute& compute, const Value& left, const Value& right);
  Value convert(const Value& value, NumberType from, NumberType to);
  Value measure(const Body::Compute& compute, const Address& address);
  Value inputOf(Input input, NumberType type);
  Value realOf(double constant);
  std::optional<Polynomial> quotient(const Polynomial& numerator, std::int64_t divisor);
  std::optional<Polynomial> lengthOf(ObjectId string);
  std::optional<Condition> conditionOf(const Value& value);
  /// Requires the value to lie in the range of a type, so that no operation on the way to it has wrapped.
  bool requireInRange(const Polynomial& value, NumberType type);
  /// Notes that what follows holds only if the value is not negative. Returns false if no intercept could check that.
  bool require(const Polynomial& value, bool mayDependOnLoops = false, std::optional<ObjectId> object = {});

  // Accesses.cpp
  void execute(const Body::Move& move);
  void execute(const Body::Load& load);
  void execute(const Body::Store& store);
  void execute(const Body::Access& access);
  void execute(const Body::Escape& escape);
  ObjectId addObject(Memory::Kind kind, Location location = {});
  ObjectId objectAt(const Location& location, Memory::Kind kind = Memory::External);
  Value accessLocal(const Body::Access& access, const Address& at, const std::optional<Span>& span);
  Value readCallers(const Body::Access& access, const Address& at);
  void recordAccess(const Body::Access& access, const Address& at, const std::optional<Span>& exact);
  std::optional<Span> reachOf(const Address& at, const std::optional<Span>& exact);
  void forget(ObjectId local, const std::optional<Span>& span, bool isOverwritten);
  void change(ObjectId object, const std::optional<Span>& span);
  [[nodiscard]] std::optional<Location> unchangedAt(const Address& at, std::int64_t size) const;
  void escape(const Value& value, bool onlyContents = false);
  void noteUse(Use use);
  [[nodiscard]] static bool dependsOnOrder(const Use& first, const Use& second);

  [[nodiscard]] bool isGlobal(ObjectId object) const {
    return found_.objects[object].root.kind == Object::Global && found_.objects[object].loads.empty();
  }
  Value& valueOf(Var variable) { return frames_.back().values[variable]; }
  void set(Var variable, Value value) {
    if (variable != 0) valueOf(variable) = std::move(value);
  }

  Environment& environment_;
  const bool isCautious_;
  Footprint found_;
  std::vector<Memory> memory_;     ///< By object.
  std::vector<ObjectId> callers_;  ///< The objects that have a location.
  State state_;
  std::deque<Frame> frames_;
  std::deque<Scope> scopes_;
  std::vector<Counter> loops_;
  std::size_t outermostLeft_ = 0;  ///< See inScope(). A throw or an exit leaves scope 0, which is no function's.
  std::vector<ObjectId> losses_;   ///< Each local that has escaped, and a Copy for each change to it.
  std::vector<std::vector<Use>> operands_;  ///< What each Unordered step has seen in the operand at hand.
  std::size_t steps_ = 0;
  std::uint32_t opaques_ = 0;
  bool isRecording_ = true;  ///< False in the rounds that only find out how a loop behaves.
};

}  // namespace memoize
