// Descriptions of the user's classes, given at the call so that nothing need be added at namespace scope.
//
//   memoize::records(memoize::record<Item>([](auto& o) { return memoize::fields(o.kind, o.mass); }))
//
// A description lists every field that holds state, and none that is a reference. It is instantiated only if the
// call meets its type. A record is decoded by constructing its fields in zeroed storage: no constructor of its own
// runs but the one that moves it out.

#ifndef MEMOIZE_DETAIL_RECORDS_HPP
#define MEMOIZE_DETAIL_RECORDS_HPP

#include "places.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

template <Size, class Place>
struct Field {
  Place place;
};

template <class Is, class... Places>
struct Fields;

template <Size... Is, class... Places>
struct Fields<Indices<Is...>, Places...> : Field<Is, Places>... {
  MEMOIZE_INLINE explicit Fields(Places... places) : Field<Is, Places>{places}... {}
  template <class Rs>
  static constexpr Shape shape() {
    return detail::in_sequence(Places::template shape<Rs>()...);
  }
  template <class W>
  MEMOIZE_INLINE void write(__attribute__((__unused__)) W& w) const {
    MEMOIZE_EACH(Field<Is, Places>::place.write(w));
  }
  template <class R>
  MEMOIZE_INLINE void construct(__attribute__((__unused__)) R& r) const {
    MEMOIZE_EACH(Field<Is, Places>::place.construct(r));
  }
  template <class R>
  MEMOIZE_INLINE void assign(__attribute__((__unused__)) R& r, __attribute__((__unused__)) bool if_changed) const {
    MEMOIZE_EACH(Field<Is, Places>::place.assign(r, if_changed));
  }
};

template <class Describe, class T>
using FieldsOf = decltype(detail::declval<const Describe&>()(detail::declval<T&>()));

template <class Named, class Describe>
struct NamedRecord {
  template <class T>
  using Names = Same<T, Bare<Named>>;
  template <class>
  using Resembles = False;
  Describe describe;
};

template <Size ObjectSize, class Describe>
struct StructuralRecord {
  template <class T, bool = (__is_class(T) || __is_union(T)) && sizeof(T) == ObjectSize>
  struct Matches : False {};
  template <class T>
  struct Matches<T, true> : Valid<FieldsOf, Describe, T> {};
  template <class>
  using Names = False;
  template <class T>
  using Resembles = Matches<T>;
  Describe describe;
};

template <Size I, class Description>
MEMOIZE_INLINE const Description& nth(const Field<I, Description>& field) {
  return field.place;
}

template <class Is, class... Descriptions>
struct RecordList;

template <Size... Is, class... Descriptions>
struct RecordList<Indices<Is...>, Descriptions...> : Field<Is, Descriptions>... {
  MEMOIZE_INLINE explicit RecordList(Descriptions... descriptions) : Field<Is, Descriptions>{descriptions}... {}
  template <class T>
  static constexpr bool names() {
    return detail::any(Descriptions::template Names<T>::value...);
  }
  template <class T>
  static constexpr bool resembles() {
    return detail::any(Descriptions::template Resembles<T>::value...);
  }
  // The first description by name, or else the first by structure.
  template <class T>
  static constexpr Size index() {
    const bool matches[] = {Descriptions::template Names<T>::value..., Descriptions::template Resembles<T>::value...};
    Size i = 0;
    while (!matches[i]) ++i;
    return i % sizeof...(Is);
  }
};

using NoRecords = RecordList<Indices<>>;

template <class T, class Rs>
struct Codec<T, Rs, Kind::Record> {
  MEMOIZE_INLINE static auto fields(const Rs& records, Byte* at) {
    return detail::nth<Rs::template index<T>()>(records).describe(detail::object<T>(at));
  }
  static constexpr Shape shape() {
    constexpr Shape contents = decltype(fields(detail::declval<Rs&>(), nullptr))::template shape<Rs>();
    return __is_trivially_copyable(T) && __is_standard_layout(T) ? contents.within(sizeof(T)) : contents.sparse();
  }
  template <class W>
  MEMOIZE_INLINE static void write(W& w, Byte* at) {
    fields(w.records, at).write(w);
  }
  template <class R>
  MEMOIZE_INLINE static void construct(R& r, Byte* at) {
    static_assert(!__is_polymorphic(T), "memoize cannot construct a polymorphic record: define memoize_read for it");
    fields(r.records, at).construct(r);
  }
  template <class R>
  MEMOIZE_INLINE static void assign(R& r, Byte* at, bool if_changed) {
    fields(r.records, at).assign(r, if_changed);
  }
};

}  // namespace detail

// Each argument is a member, or the result of memoize::at or memoize::bits.
template <class... Members>
MEMOIZE_INLINE detail::Fields<typename detail::MakeIndices<sizeof...(Members)>::type, detail::PlaceOf<Members>...>
fields(Members&... members) {
  return decltype(MEMOIZE_NAMESPACE::fields(members...))(detail::place_of(members)...);
}

// Describes T, which may be incomplete.
template <class T, class Describe>
MEMOIZE_INLINE detail::NamedRecord<T, Describe> record(Describe describe) {
  return {describe};
}

// Describes any class of this size that has no other codec and for which the return type of `describe` is valid.
template <memoize_size ObjectSize, class Describe>
MEMOIZE_INLINE detail::StructuralRecord<ObjectSize, Describe> record_like(Describe describe) {
  return {describe};
}

template <class... Descriptions>
MEMOIZE_INLINE auto records(Descriptions... descriptions) {
  return detail::RecordList<typename detail::MakeIndices<sizeof...(Descriptions)>::type, Descriptions...>(
      descriptions...);
}

}  // namespace MEMOIZE_NAMESPACE

#endif
