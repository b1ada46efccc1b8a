// An expression that an intercept evaluates. It is a tree, which only rewrite/Spelling.h turns into C or C++.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace memoize {

struct Expression {
  enum Kind : std::uint8_t {
    None,     ///< There is none, as for an object that the intercept cannot name.
    Name,     ///< `::ns::rate`
    This,     ///< `this`
    Written,  ///< What the user wrote in a clause.
    Integer,  ///< `3`
    Real,     ///< `0.5`

    // `text` is the symbol of a SuppliedState.
    StateItself,   ///< Its address, which is null if its file was built without it.
    StateVersion,  ///< A word.
    StateDigest,   ///< Word `number` of two.
    StateAddress,  ///< A pointer to `number` bytes into the variable, or null. Its operand names the type there.

    // One operand.
    Dot,           ///< `a.text`
    Arrow,         ///< `a->text`
    AtOffset,      ///< The member of type `text` that is `number` bytes into `a`.
    Call,          ///< `a()`
    Dereference,   ///< `*a`
    AddressOf,     ///< `&a`, even if its class overloads that.
    Parentheses,   ///< `(a)`
    Negate,        ///< `-a`
    Not,           ///< `!(a)`
    Signed,        ///< `(long long)a`
    FitsInt,       ///< `(unsigned long long)a <= INT_MAX`
    Characters,    ///< `(const char*)a`
    StringLength,  ///< `strlen(a)`

    // Two operands. No parentheses are implied.
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    CanRead,  ///< Whether the `b` elements at `a` lie in memory that can be read.

    All,              ///< `a && b && c`
    Any,              ///< `(a || b || c)`
    Cases,            ///< `(a ? b : c)`, or `(a ? b : c ? d : e)`
    IsAlone,          ///< Whether the program has no other thread.
    IsSigngamUnread,  ///< Whether no file of the program refers to `signgam`.
    IsStartupOver,    ///< Whether the static initialisers of this executable or shared library have finished.
  };
  Kind kind = None;
  std::vector<Expression> operands = {};
  std::string text = {};
  std::int64_t number = 0;
  double real = 0;

  bool operator==(const Expression&) const = default;
  [[nodiscard]] bool empty() const { return kind == None; }
  [[nodiscard]] bool is(std::int64_t value) const { return kind == Integer && number == value; }

  static Expression name(std::string text) { return {Name, {}, std::move(text)}; }
  static Expression written(std::string text) { return {Written, {}, std::move(text)}; }
  static Expression integer(std::int64_t value) { return {Integer, {}, {}, value}; }
  static Expression all(std::vector<Expression> conditions) { return {All, std::move(conditions)}; }
  static Expression choice(Expression condition, Expression then, Expression otherwise) {
    return {Cases, {std::move(condition), std::move(then), std::move(otherwise)}};
  }

  // Each of these is empty if this expression is.
  [[nodiscard]] Expression apply(Kind unary) const { return empty() ? *this : Expression{unary, {*this}}; }
  [[nodiscard]] Expression apply(Kind binary, Expression right) const {
    return empty() ? *this : Expression{binary, {*this, std::move(right)}};
  }
  [[nodiscard]] Expression dot(std::string field) const {
    return empty() ? *this : Expression{Dot, {*this}, std::move(field)};
  }
  [[nodiscard]] Expression arrow(std::string field) const {
    return empty() ? *this : Expression{Arrow, {*this}, std::move(field)};
  }
  [[nodiscard]] Expression method(std::string member) const { return dot(std::move(member)).apply(Call); }
};

}  // namespace memoize
