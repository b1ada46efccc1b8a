// The code that a plan needs outside its intercept, perhaps in other files: guards, and the states that owners supply.

#pragma once

#include "plan/Obstacle.h"
#include "plan/Record.h"

namespace memoize {

/// Text to be added around the `length` bytes at a place in a file.
struct Addition {
  enum Kind : std::uint8_t {
    GuardBefore,      ///< `GUARD; report();`
    GuardAround,      ///< `{ GUARD; { report(); } }`
    GuardOperand,     ///< `(GUARD, report())`
    GuardFirstPass,   ///< `static Logger logger; GUARD_FIRST_PASS`
    Inline,           ///< Before a function that is declared inline.
    MakeInline,       ///< Before a template that is not.
    Publish,          ///< `static int mode; PUBLISH`
    PublishGuarded,   ///< The same, if it may be initialised late or have several copies.
    MarkAround,       ///< `{ WRITES; table[i] = 0; }`
    MarkAroundCalls,  ///< The same, and also at the start, since a call may end the program.
    MarkDirective,    ///< Likewise, around an OpenMP directive.
    MarkBeside,       ///< `WROTE; int n = load(table); WROTE;`
  };
  Kind kind = GuardBefore;
  Site at;
  std::size_t length = 0;
};

struct EffectGuard {
  /// `if (t != last) { value = slow(t); last = t; }`
  struct LastValueCache {
    std::string function, variable;
  };

  Addition addition;
  Obstacle::Cause cause = {};  ///< Of a guard proper: the first effect behind it.
  Site site = {};              ///< And where that is.
  std::optional<LastValueCache> cache = std::nullopt;

  [[nodiscard]] bool isProper() const { return addition.kind < Addition::Inline; }
};

/// A variable that the file which owns it shows to the key. See <memoize/detail/state.h>.
struct SuppliedState {
  enum Use : std::uint8_t { Contents, Version, Counter };
  enum Linkage : std::uint8_t {
    Own,       ///< Only the marked function's file refers to it.
    External,  ///< The owner defines it for other files.
    Shared,    ///< Each file that includes some header defines it.
  };
  struct Slice {
    std::int64_t depth = 0, offset = 0;
    std::int64_t size = 0;  ///< 0 for a pointer.
    std::string type = {};  ///< If it takes a codec.
  };

  std::string symbol;
  std::string name;  ///< For people.
  Site site;         ///< Of the variable, in the unit of its owner.
  Use use = Contents;
  Linkage linkage = Own;
  std::string variable = {};  ///< As the owner's code names it.
  bool isMember = false;
  std::int64_t size = 0;  ///< Of a static local of a template.
  std::vector<Slice> slices = {};
  std::vector<Record> records = {};
  std::optional<Addition> publication = std::nullopt;  ///< Of a static local.
  std::vector<Addition> marks = {};                    ///< Of every write, for a version.
};

}  // namespace memoize
