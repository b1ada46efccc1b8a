// memoize::call: sorts its arguments, and takes the inline path if their encodings are small and of fixed size.
//
// The key is complete before the original runs, which may therefore change or move from its arguments. While it
// runs, the frame holds only the parts and a ticket, or the words of a small call: encoding is done in other frames.

#ifndef MEMOIZE_DETAIL_CALL_HPP
#define MEMOIZE_DETAIL_CALL_HPP

#include "../small.h"
#include "records.hpp"
#include "results.hpp"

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

// The steps of a call that returns T. The result is saved last.
template <class T, Returns Kind, class Rs, class... Parts>
struct Steps {
  using Out = Result<T, Kind>;

  static constexpr Size key_size() {
    Size size = 0;
    MEMOIZE_EACH(size = add_sizes(size, Parts::template key_size<Rs>()));
    return size;
  }
  static constexpr Size value_size() {
    Size size = Out::template size<Rs>();
    MEMOIZE_EACH(size = add_sizes(size, Parts::template value_size<Rs>()));
    return size;
  }
  static constexpr bool is_small() {
    return key_size() <= MEMOIZE_SMALL_KEY_BYTES && value_size() <= MEMOIZE_SMALL_VALUE_BYTES;
  }

  template <class W>
  MEMOIZE_INLINE static void save(W& w, Byte* result, const Parts&... parts) {
    MEMOIZE_EACH(parts.template save<Pass::Snapshotted>(w));
    MEMOIZE_EACH(parts.template save<Pass::Others>(w));
    Out::write(w, result);
  }
  template <class R>
  MEMOIZE_INLINE static T replay(R r, const Parts&... parts) {
    MEMOIZE_EACH(parts.template replay<Pass::Snapshotted>(r));
    MEMOIZE_EACH(parts.template replay<Pass::Others>(r));
    return Out::read(r);
  }

  // A function of its own, with one return statement, so that the original's object is returned without a move.
  template <class Store, class Original>
  MEMOIZE_INLINE static T compute(False, Original& original, Store store, const Rs& records, const Parts&... parts) {
    T result = original();
    store(detail::address(result), records, parts...);
    return result;
  }
  template <class Store, class Original>
  MEMOIZE_INLINE static void compute(True, Original& original, Store store, const Rs& records, const Parts&... parts) {
    original();
    store(nullptr, records, parts...);
  }
};

template <class T, Returns Kind, class Rs, class... Parts>
struct SmallCall : Steps<T, Kind, Rs, Parts...> {
  using Base = Steps<T, Kind, Rs, Parts...>;
  static constexpr unsigned kKeyWords = (Base::key_size() + 7) / 8 + (Base::key_size() == 0);
  static constexpr unsigned kValueWords = (Base::value_size() + 7) / 8;

  struct Store {
    MEMOIZE_INLINE void operator()(Byte* result, const Rs& records, const Parts&... parts) const {
      WordWriter<Rs, false> w(records, words + kKeyWords);
      Base::save(w, result, parts...);
      memoize_small_store(&table, words, kKeyWords, kValueWords, ticket.release());
    }
    memoize_table& table;
    memoize_word* words;
    Ticket& ticket;
  };

  template <class A, class B>
  MEMOIZE_INLINE static bool clash(const A& a, const B& b) {
    return A::is_output && static_cast<const void*>(&a) != &b &&
           memoize_overlap(a.range().data, a.range().size, b.range().data, b.range().size);
  }
  template <class A>
  MEMOIZE_INLINE static bool clashes(const A& a, const Parts&... parts) {
    return detail::any(clash(a, parts)...);
  }

  template <class Original>
  MEMOIZE_INLINE static T run(memoize_table& table, Original& original, const Rs& records, const Parts&... parts) {
    memoize_word words[kKeyWords + kValueWords];
    Ticket ticket{MEMOIZE_TICKET_SKIP};
    if (MEMOIZE_UNLIKELY(detail::any(clashes(parts, parts...)...))) {
      memoize_bypass(&table);
      __builtin_memset(words, 0, sizeof words);
    } else {
      memoize_word key[kKeyWords] = {};
      memoize_word value[kValueWords + (kValueWords == 0)];
      __attribute__((__unused__)) WordWriter<Rs, true> w(records, key);
      MEMOIZE_EACH(parts.key(w));
      bool hit = MEMOIZE_PROBE(&table, key, kKeyWords, value, kValueWords);
      if (!hit) {
        memoize_copy_words(words, key, kKeyWords);
        const memoize_ticket found = memoize_small_lookup(&table, words, kKeyWords, kValueWords);
        hit = found == MEMOIZE_TICKET_HIT;
        if (hit)
          memoize_copy_words(value, words + kKeyWords, kValueWords);
        else
          ticket.value = found;
      }
      if (hit) return Base::replay(WordReader<Rs>(records, value), parts...);
    }
    return Base::compute(Bool<Same<T, void>::value>(), original, Store{table, words, ticket}, records, parts...);
  }
};

template <class T, Returns Kind, class Rs, class... Parts>
struct GeneralCall : Steps<T, Kind, Rs, Parts...> {
  using Base = Steps<T, Kind, Rs, Parts...>;

  struct Store {
    MEMOIZE_NOINLINE void operator()(Byte* result, const Rs& records, const Parts&... parts) const {
      if (memoize_call* const call = memoize_resume(ticket.value)) {
        CallWriter<Rs, false> w(records, call);
        Base::save(w, result, parts...);
        memoize_commit(call);
      }
      ticket.release();
    }
    Ticket& ticket;
  };

  MEMOIZE_NOINLINE static memoize_value find(memoize_call* call, const Rs& records, const Parts&... parts) {
    if (detail::any(!parts.valid()...)) {
      memoize_refuse(call);
      return memoize_find(call);
    }
    __attribute__((__unused__)) Walker<Rs> walker(records, call);
    __attribute__((__unused__)) CallWriter<Rs, true> key(records, call);
    __attribute__((__unused__)) SnapshotWriter<Rs> snapshot(records, call);
    if (detail::any(Parts::is_output...)) MEMOIZE_EACH(parts.walk(walker));
    MEMOIZE_EACH(parts.key(key));
    MEMOIZE_EACH(parts.template save<Pass::Snapshotted>(snapshot));
    return memoize_find(call);
  }

  MEMOIZE_NOINLINE static T hit(memoize_value value, const Rs& records, const Parts&... parts) {
    return Base::replay(ValueReader<Rs>(records, value), parts...);
  }

  template <class Original>
  MEMOIZE_INLINE static T run(memoize_table& table, Original& original, const Rs& records, const Parts&... parts) {
    Ticket ticket{MEMOIZE_TICKET_SKIP};
    if (memoize_call* const call = memoize_begin(&table, &ticket.value)) {
      const memoize_value value = find(call, records, parts...);
      if (value.next) return hit(value, records, parts...);
    }
    return Base::compute(Bool<Same<T, void>::value>(), original, Store{ticket}, records, parts...);
  }
};

// Moves the records and the kind of result out of the arguments. `Left` of them are still to be looked at; those that
// are parts go round to the end.
template <class T, Returns Kind, Size Left>
struct Arguments {
  template <class Original, class Rs, Role R, class Place, class... Rest>
  MEMOIZE_INLINE static T run(memoize_table& table, Original& original, const Rs& records, const Part<R, Place>& part,
                              const Rest&... rest) {
    return Arguments<T, Kind, Left - 1>::run(table, original, records, rest..., part);
  }
  template <class Original, class... Ds, class... Rest>
  MEMOIZE_INLINE static T run(memoize_table& table, Original& original, const NoRecords&,
                              const RecordList<Ds...>& records, const Rest&... rest) {
    return Arguments<T, Kind, Left - 1>::run(table, original, records, rest...);
  }
  template <class Original, class Rs, Returns Given, class... Rest>
  MEMOIZE_INLINE static T run(memoize_table& table, Original& original, const Rs& records, ResultKind<Given>,
                              const Rest&... rest) {
    return Arguments<T, Given, Left - 1>::run(table, original, records, rest...);
  }
};

template <class T, Returns Kind>
struct Arguments<T, Kind, 0> {
  template <class Original, class Rs, class... Parts>
  MEMOIZE_INLINE static T run(memoize_table& table, Original& original, const Rs& records, const Parts&... parts) {
    return If<Steps<T, Kind, Rs, Parts...>::is_small(), SmallCall<T, Kind, Rs, Parts...>,
              GeneralCall<T, Kind, Rs, Parts...>>::run(table, original, records, parts...);
  }
};

}  // namespace detail

// Returns what `original()` returns and leaves the outputs as it would, running it only if the table has no entry for
// these inputs. `arguments` are parts and, in any position, at most one memoize::records and one kind of result.
template <class Original, class... Arguments>
MEMOIZE_INLINE auto call(memoize_table& table, Original&& original, const Arguments&... arguments)
    -> detail::Bare<decltype(original())> {
  return detail::Arguments<detail::Bare<decltype(original())>, detail::Returns::Value, sizeof...(Arguments)>::run(
      table, original, detail::NoRecords(), arguments...);
}

// Counts a call that goes straight to the original.
inline void bypass(memoize_table& table) { memoize_bypass(&table); }

}  // namespace MEMOIZE_NAMESPACE

#endif
