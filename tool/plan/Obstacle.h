// Why a function gets no plan: plain data, which only diagnostics/Obstacles.h turns into English.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "llvm/Support/Error.h"
#include "marks/Problem.h"
#include "plan/Effect.h"
#include "plan/Expression.h"
#include "plan/FormObstacle.h"
#include "plan/TypeObstacle.h"

namespace memoize {

/// A piece of the caller's memory, as the user knows it.
struct PlaceName {
  enum Root : std::uint8_t { Parameter, Member, Capture, Global, StaticLocal };
  Root root = Parameter;
  std::string name;  ///< As a clause would give it: `m->cells`, or `this`.
  bool isBehindPointer = false;

  bool operator==(const PlaceName&) const = default;
};

/// A use of the caller's memory that no key can describe or no hit can replay.
struct PlaceObstacle {
  enum Kind : std::uint8_t {
    Written,           ///< `++calls`, for a global or a member that no clause makes an output.
    StoresPointer,     ///< `*end = text + 1`
    WritesCopy,        ///< `*handle.p = 1`, for a parameter that is passed by value.
    SeenByDestructor,  ///< `order.total += fee`, for such a parameter whose destructor books the total.
    WritesConstant,    ///< `*const_cast<int*>(p) = 1`
    Freed,             ///< `free(p)`
    Lifetime,          ///< `new (p) std::string`
    Unbuilt,           ///< `Grid() : step(width()), points(9) {}`, where `width` may read `points`.
    Address,           ///< `(long)&x`, or `typeid(x)`
    Compared,          ///< `&v[0] == p`, where the intercept cannot compute one of the addresses.
    Capacity,          ///< `v.capacity()`
    Shared,            ///< `*sum += x`, under `#pragma omp atomic`.
    Alignment,         ///< A vectorised sum over a container whose data cannot be named.
    PastView,          ///< `atoi(view.data())`
    ViewPositions,     ///< `words[1].data() - words[0].data()`
    Beyond,            ///< `static_cast<const Derived&>(base).extra`
    UnknownTarget,     ///< `callback(x)`
    VirtualCall,       ///< `shape.area()`
    NotVisible,        ///< It reads a callee's `static`. `function` is the marked function.
    VariesByThread,    ///< `thread_local int id = next++;`
    CannotBeKeyed,     ///< It reads an object of a `type` that is in the way.
    CannotBeStored,    ///< It writes one.
    NotCounter,        ///< `if (++calls > 9)`, with `counter(calls)`.
  };
  Kind kind = Written;
  PlaceName place;
  std::optional<TypeObstacle> type = std::nullopt;
  std::string function = {};
  bool variesByRun = false;  ///< It would be a constant if the results ended with the process.

  bool operator==(const PlaceObstacle&) const = default;
};

/// `while (x[i] != 0) ++i;`: nothing shows how many elements lie behind a pointer.
struct UnknownCount {
  enum Direction : std::uint8_t { In, Out, InOut };
  std::string name;
  Direction direction = In;
  bool isInBytes = false;
  std::optional<Expression> count = std::nullopt;  ///< One that the body suggests, and that is offered as a fix.

  bool operator==(const UnknownCount&) const = default;
};

/// `in(u[3])`, on a body that reads `u[-1]`. The obstacle's chain leads to that access.
struct ExceededClause {
  std::string name;
  std::string clause;  ///< Its text.

  bool operator==(const ExceededClause&) const = default;
};

/// `in(p[n])`, on a body that writes `p[0]`.
struct WrittenInput {
  std::string name;

  bool operator==(const WrittenInput&) const = default;
};

struct ResultObstacle {
  enum Kind : std::uint8_t {
    Reference,       ///< `int& f()`
    UnknownSize,     ///< `return malloc(n);`
    IntoArgument,    ///< `return p + 1;`
    MixedPointers,   ///< `return n ? strdup(s) : "";`
    ChangedString,   ///< `char* t = strdup(s); t[3] = 0; return t;`
    CannotBeStored,  ///< Its `type` is in the way.
  };
  Kind kind = Reference;
  std::optional<TypeObstacle> type = std::nullopt;

  bool operator==(const ResultObstacle&) const = default;
};

/// The analysis gave up at one of these bounds.
struct LimitObstacle {
  std::size_t accesses = 0, objects = 0, steps = 0;

  bool operator==(const LimitObstacle&) const = default;
};

/// The instantiations of a template share one intercept, which cannot serve them all.
struct TemplateObstacle {
  enum Kind : std::uint8_t {
    ResultsDiffer,  ///< One returns a value, and another an address.
    WritesDiffer,   ///< Only some write `name`.
    UsesDiffer,     ///< `name` is a number in one, and a pointer in another.
    Pack,           ///< `template <class... T> void f(T&... outputs)`
  };
  Kind kind = ResultsDiffer;
  std::string name = {};

  bool operator==(const TemplateObstacle&) const = default;
};

/// It is in the way only of results that outlive the process.
struct PersistenceObstacle {
  enum Kind : std::uint8_t {
    ReturnsAddress,    ///< `return "text";`
    KeyHoldsAddress,   ///< `name` is a trusted function pointer.
    UsesAddress,       ///< `(long)&table`
    SameSignature,     ///< Two instantiations, for two lambdas, are both called `name`.
    RivalDefinitions,  ///< The callee `name` is compiled twice, with different macros.
    RivalReadsGlobal,  ///< Such a callee reads `name`, a constant that is computed at run time.
  };
  Kind kind = ReturnsAddress;
  std::string name = {};

  bool operator==(const PersistenceObstacle&) const = default;
};

/// A way around an obstacle that depends on more than its cause.
struct Advice {
  enum Kind : std::uint8_t {
    TrustCallee,     ///< `trust(name)`, if the callee is pure.
    SkipCall,        ///< `trust(name)`, for a callee that is known not to be.
    TrustTargets,    ///< `trust(name)`, for a function pointer.
    AssumePure,      ///< `assume_pure`
    Ignore,          ///< `ignore(name)`
    Count,           ///< `counter(name)`
    Replay,          ///< `inout(name)`
    ReplayElements,  ///< `inout(name[COUNT])`
    Codec,           ///< `memoize_write` and `memoize_read`
  };
  Kind kind = AssumePure;
  std::string name = {};
};

struct Obstacle {
  /// A Problem is a mistake in a clause.
  using Cause = std::variant<Effect, PlaceObstacle, UnknownCount, ExceededClause, WrittenInput, ResultObstacle,
                             LimitObstacle, TemplateObstacle, PersistenceObstacle, FormObstacle, Problem>;
  /// A call to `callee`, or without one the place where it happens.
  struct Step {
    Site site;
    std::string callee = {};
  };
  struct Instantiation {
    Site site;
    std::string signature;
  };

  Cause cause;
  std::vector<Step> chain = {};     ///< From the marked function to the cause.
  std::vector<Advice> advice = {};  ///< The safest comes first.
  std::optional<Instantiation> instantiation = std::nullopt;
};

/// llvm::joinErrors() makes one error of several.
llvm::Error refuse(Obstacle obstacle);

/// All the obstacles behind `error`, in order. It must come from refuse().
std::vector<Obstacle> obstaclesOf(llvm::Error error);

}  // namespace memoize
