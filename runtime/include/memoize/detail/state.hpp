// The C++ side of states and counters.

#ifndef MEMOIZE_DETAIL_STATE_HPP
#define MEMOIZE_DETAIL_STATE_HPP

#include "parts.hpp"
#include "state.h"
#include "steps.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

// A place that only its owner can encode.
struct Supplied : NoHeader {
  MEMOIZE_INLINE explicit Supplied(const memoize_state* given) : state(given) {}
  template <class>
  static constexpr Shape shape() {
    return Shape::variable();
  }
  MEMOIZE_INLINE Range range() const { return {nullptr, 0}; }
  template <class W>
  void write(W& w) const {
    memoize_append_state(w.call, state, W::walks);
  }
  const memoize_state* state;
};

// An output whose value is `amount`, and whose memory is that of the counter.
struct Counted : Object<memoize_word> {
  MEMOIZE_INLINE Counted(memoize_word& amount, Range memory) : Object(detail::address(amount)), counter(memory) {}
  MEMOIZE_INLINE Range range() const { return counter; }
  Range counter;
};

}  // namespace detail

// An input: the contents of a variable that the intercept cannot name.
MEMOIZE_INLINE detail::Part<detail::Role::In, detail::Supplied> contents(const memoize_state* state) {
  return {detail::Supplied(state)};
}

// The `write` of a memoize_slice. `arguments` is at most one memoize::records.
template <class T, class... Arguments>
void supply(memoize_call* call, const void* object, int walks, const Arguments&... arguments) {
  const auto records = detail::Options<Arguments...>::records(arguments...);
  using Rs = detail::Bare<decltype(records)>;
  const auto part = MEMOIZE_NAMESPACE::in(*static_cast<const T*>(object));
  detail::Walker<Rs> walker(records, call);
  detail::CallWriter<Rs, true> writer(records, call);
  walker.part = MEMOIZE_STATE_PART - 1;
  walks ? part.walk(walker) : part.key(writer);
}

// For the `counter` clause. It lives as long as the intercept, and adds `amount` to the counter at the end.
template <class T>
struct Counter {
  // While the original runs. What that adds to the counter is moved to `amount`, which is an output of the call.
  struct Measure {
    MEMOIZE_INLINE explicit Measure(Counter& given) : counter(given), before(given.variable) {}
    MEMOIZE_INLINE ~Measure() {
      counter.amount = MEMOIZE_ADDED(counter.variable, before);
      if (counter.amount != 0) counter.variable = before;
    }
    Counter& counter;
    const T before;
  };

  MEMOIZE_INLINE explicit Counter(T& given) : variable(given) {}
  MEMOIZE_INLINE ~Counter() {
    if (amount != 0) variable = static_cast<T>(static_cast<memoize_word>(variable) + amount);
  }
  MEMOIZE_INLINE detail::Part<detail::Role::Out, detail::Counted> part() {
    return {detail::Counted(amount, {&variable, sizeof variable})};
  }
  T& variable;
  memoize_word amount = 0;
};

}  // namespace MEMOIZE_NAMESPACE

#endif
