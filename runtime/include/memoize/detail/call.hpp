// memoize::call: takes the inline path if the encodings of its arguments are small and of fixed size.
//
// The key is complete before the original runs, which may therefore change or move from its arguments. While it
// runs, the frame holds only the parts and a ticket, or the words of a small call: encoding is done in other frames.

#ifndef MEMOIZE_DETAIL_CALL_HPP
#define MEMOIZE_DETAIL_CALL_HPP

#include "steps.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

// Ends the call if it is left by an exception, or after a hit.
struct Ticket {
  MEMOIZE_INLINE ~Ticket() {
    if (value > MEMOIZE_TICKET_MISS) memoize_end(value);
  }
  MEMOIZE_INLINE memoize_ticket release() {
    const memoize_ticket released = value;
    value = MEMOIZE_TICKET_SKIP;
    return released;
  }
  memoize_ticket value;
};

// A function of its own, with one return statement, so that the original's object is returned without a move.
template <class T>
struct Compute {
  template <class Original, class Pending, class... Arguments>
  MEMOIZE_IN_CALLER static T run(Original& original, Pending& pending, const Arguments&... arguments) {
    T result = original();
    pending.store(detail::address(result), arguments...);
    return result;
  }
};

template <>
struct Compute<void> {
  template <class Original, class Pending, class... Arguments>
  MEMOIZE_IN_CALLER static void run(Original& original, Pending& pending, const Arguments&... arguments) {
    original();
    pending.store(nullptr, arguments...);
  }
};

template <class T, class... Arguments>
struct SmallCall {
  using Do = Steps<T, Arguments...>;
  using Rs = typename Do::Rs;
  static constexpr unsigned kKeyWords = (Do::key_size() + 7) / 8 + (Do::key_size() == 0);
  static constexpr unsigned kValueWords = (Do::value_size() + 7) / 8;

  // The library is shown `words` alone, so that the compiler can keep all else in registers.
  struct Pending {
    MEMOIZE_INLINE void store(Byte* result, const Arguments&... arguments) {
      Do::save(WordWriter<Rs, false>(Do::records(arguments...), words + kKeyWords), result, arguments...);
      memoize_small_store(&table, words, kKeyWords, kValueWords, ticket.release());
    }
    memoize_table& table;
    memoize_word* words;
    Ticket ticket;
  };

  template <class A, class B>
  MEMOIZE_INLINE static bool clash(const A& a, const B& b) {
    return A::is_output && static_cast<const void*>(&a) != &b &&
           memoize_overlap(a.range().data, a.range().size, b.range().data, b.range().size);
  }
  template <class A>
  MEMOIZE_INLINE static bool clashes(const A& a, const Arguments&... arguments) {
    return detail::any(clash(a, detail::as_part(arguments))...);
  }

  // Fills `value` for a hit. For a miss, which is only a miss of the inline path, leaves the key in `words`.
  MEMOIZE_INLINE static memoize_ticket probe(memoize_table& table, memoize_word* words,
                                             __attribute__((__unused__)) memoize_word* value,
                                             const Arguments&... arguments) {
    if (MEMOIZE_UNLIKELY(detail::any(clashes(detail::as_part(arguments), arguments...)...))) {
      memoize_bypass(&table);
      return MEMOIZE_TICKET_SKIP;
    }
    memoize_word key[kKeyWords] = {};
    Do::key(WordWriter<Rs, true>(Do::records(arguments...), key), arguments...);
    const memoize_ticket ticket = MEMOIZE_PROBE(&table, key, kKeyWords, value, kValueWords);
    if (ticket == MEMOIZE_TICKET_MISS) memoize_copy_words(words, key, kKeyWords);
    return ticket;
  }

  MEMOIZE_INLINE static T hit(const memoize_word* value, const Arguments&... arguments) {
    return Do::replay(WordReader<Rs>(Do::records(arguments...), value), arguments...);
  }

  template <class Original>
  MEMOIZE_IN_CALLER static T run(memoize_table& table, Original& original, const Arguments&... arguments) {
    memoize_word words[kKeyWords + kValueWords];
    memoize_word value[kValueWords + (kValueWords == 0)];
    Pending pending{table, words, {probe(table, words, value, arguments...)}};
    if (pending.ticket.value == MEMOIZE_TICKET_SKIP) return original();
    if (pending.ticket.value == MEMOIZE_TICKET_MISS) {
      pending.ticket.value = memoize_small_lookup(&table, words, kKeyWords, kValueWords);
      if (pending.ticket.value == MEMOIZE_TICKET_HIT) memoize_copy_words(value, words + kKeyWords, kValueWords);
    }
    if (pending.ticket.value == MEMOIZE_TICKET_HIT) return hit(value, arguments...);
    return Compute<T>::run(original, pending, arguments...);
  }
};

template <class T, class... Arguments>
struct GeneralCall {
  using Do = Steps<T, Arguments...>;
  using Rs = typename Do::Rs;

  struct Pending {
    MEMOIZE_NOINLINE void store(Byte* result, const Arguments&... arguments) {
      if (memoize_call* const call = memoize_resume(ticket.value)) {
        Do::save(CallWriter<Rs, false>(Do::records(arguments...), call), result, arguments...);
        memoize_commit(call);
      }
      ticket.release();
    }
    Ticket ticket;
  };

  MEMOIZE_NOINLINE static memoize_value find(memoize_call* call, const Arguments&... arguments) {
    if (detail::any(!detail::as_part(arguments).valid()...)) {
      memoize_refuse(call);
      return memoize_find(call);
    }
    const Rs records = Do::records(arguments...);
    Walker<Rs> walker(records, call);
    __attribute__((__unused__)) SnapshotWriter<Rs> snapshot(records, call);
    if (Do::has_outputs()) {
      MEMOIZE_EACH(detail::as_part(arguments).walk(walker));
      walker.finish();
    }
    Do::key(CallWriter<Rs, true>(records, call), arguments...);
    MEMOIZE_EACH(detail::as_part(arguments).template save<Pass::Snapshotted>(snapshot));
    return memoize_find(call);
  }

  MEMOIZE_NOINLINE static T hit(memoize_value value, const Arguments&... arguments) {
    return Do::replay(ValueReader<Rs>(Do::records(arguments...), value), arguments...);
  }

  template <class Original>
  MEMOIZE_IN_CALLER static T run(memoize_table& table, Original& original, const Arguments&... arguments) {
    if (memoize_skip(&table)) return original();
    Pending pending{{MEMOIZE_TICKET_SKIP}};
    if (memoize_call* const call = memoize_begin(&table, &pending.ticket.value)) {
      const memoize_value value = find(call, arguments...);
      if (value.next) return hit(value, arguments...);
    }
    return Compute<T>::run(original, pending, arguments...);
  }
};

template <class T, class... Arguments>
using Path = If<Steps<T, Arguments...>::is_small(), SmallCall<T, Arguments...>, GeneralCall<T, Arguments...>>;

template <class T, bool IsSmall>
struct Detached {
  template <class Original, class... Numbers>
  MEMOIZE_IN_CALLER static T run(memoize_table& table, Original original, Numbers&... numbers) {
    const auto bound = [&] { return original(numbers...); };
    return Path<T, decltype(by_value(numbers))...>::run(table, bound, by_value(numbers)...);
  }
};

template <class T>
struct Detached<T, true> {
  template <class Original, class... Numbers>
  MEMOIZE_NOINLINE static T miss(memoize_table& table, Original original, Numbers... numbers) {
    return Detached<T, false>::run(table, original, numbers...);
  }

  template <class Original, class... Numbers>
  MEMOIZE_IN_CALLER static T run(memoize_table& table, Original original, Numbers... numbers) {
    using Call = SmallCall<T, decltype(by_value(numbers))...>;
    memoize_word unused[Call::kKeyWords];
    memoize_word value[Call::kValueWords + (Call::kValueWords == 0)];
    const memoize_ticket ticket = Call::probe(table, unused, value, by_value(numbers)...);
    if (ticket == MEMOIZE_TICKET_HIT) return Call::hit(value, by_value(numbers)...);
    if (ticket == MEMOIZE_TICKET_SKIP) return original(numbers...);
    return miss(table, original, numbers...);
  }
};

}  // namespace detail

// Returns what `original()` returns and leaves the outputs as it would, running it only if the table has no entry for
// these inputs. `arguments` are parts and, in any position, at most one memoize::records and one kind of result.
template <class Original, class... Arguments>
MEMOIZE_IN_CALLER auto call(memoize_table& table, Original&& original, const Arguments&... arguments)
    -> detail::Bare<decltype(original())> {
  return detail::Path<detail::Bare<decltype(original())>, Arguments...>::run(table, original, arguments...);
}

// As call(table, [&] { return original(numbers...); }, by_value(numbers)...). The miss is in a function of its own, so
// the intercept saves no registers before it finds that it is turned off. That halves what a cheap function then loses.
template <class Original, class... Numbers>
MEMOIZE_IN_CALLER auto call_with(memoize_table& table, Original original, Numbers... numbers)
    -> detail::Bare<decltype(original(numbers...))> {
  using T = detail::Bare<decltype(original(numbers...))>;
#if defined(__OPTIMIZE__)
  constexpr bool is_small = detail::Steps<T, decltype(by_value(numbers))...>::is_small();
#else
  constexpr bool is_small = false;
#endif
  return detail::Detached<T, is_small>::run(table, original, numbers...);
}

// Counts a call that goes straight to the original.
inline void bypass(memoize_table& table) { memoize_bypass(&table); }

}  // namespace MEMOIZE_NAMESPACE

#endif
