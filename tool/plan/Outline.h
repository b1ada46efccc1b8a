// Where a function stands in its file, and how it is split into an original and an intercept.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace memoize {

/// A type as Clang prints it, around the place of a declared name: `int (*` and `)(int)`.
struct TypeName {
  std::string before, after = {};
};

/// The function that gets the user's body.
struct Original {
  struct Parameter {
    TypeName type;
    std::string name;
    bool isMoved = false;  ///< It is passed on as an rvalue.
    bool mayBeUnused = false;
  };
  /// One of the user's attributes that is about the body, and not about calls.
  struct Attribute {
    enum Kind : std::uint8_t { Target, NoSanitize, Section, Hot, Cold, Flatten, NoInstrumentation, Deprecated };
    Kind kind = Target;
    std::string argument = {};
  };
  /// The `f` of `return f;`, where the language moves from a parameter. It would copy from a capture.
  struct ImplicitMove {
    std::size_t offset = 0;
    std::string name;
  };
  /// `__func__` or its like.
  struct OwnName {
    std::string keyword;
    std::string value;  ///< What Clang gives for it.
  };

  std::string name;
  bool isClosure = false;  ///< It is local to the intercept. Otherwise it is a sibling function.
  bool isInline = false;
  /// Empty if it is deduced.
  std::optional<TypeName> result;
  std::vector<Parameter> parameters;  ///< Of a sibling. Those without a name are left out.
  std::vector<Attribute> attributes;
  /// The offsets of the `none` in OpenMP's `default(none)`. In a closure, GCC would want `this` to be listed too.
  std::vector<std::size_t> defaultNones;
  std::vector<ImplicitMove> moves;  ///< In a closure.
  std::vector<OwnName> ownNames;    ///< Those that the body uses.
};

struct Outline {
  struct Position {
    std::size_t offset = 0;
    unsigned line = 0;  ///< As __LINE__ gives it.
  };
  Position start;       ///< Of the whole declaration.
  Position bodyBegin;   ///< Of its '{' or `try`.
  Position bodyInside;  ///< Just after that.
  Position bodyEnd;     ///< Just after its last '}'.
  unsigned line = 0;    ///< Of the name.

  bool isC = false;
  bool isC89 = false;
  bool isConstexpr = false;
  /// Constant evaluation runs a copy of the body in the intercept, so that a recursion gets no deeper.
  bool repeatsBody = false;
  bool isTryBlock = false;
  bool isShared = false;  ///< Other units may hold their own copy, which the linker will merge with this one.
  bool hasLambdas = false;
  std::string functionName;  ///< Unqualified.
  std::string prefix;        ///< Of the intercept's own variables.
  TypeName resultVariable;   ///< In C. Empty if a parameter hides the type's name.
  Original original;
};

}  // namespace memoize
