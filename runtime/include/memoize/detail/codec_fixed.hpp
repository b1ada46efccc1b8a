// Codecs of scalars and of the types that are a fixed sequence of others.

#ifndef MEMOIZE_DETAIL_CODEC_FIXED_HPP
#define MEMOIZE_DETAIL_CODEC_FIXED_HPP

#include "codec.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

template <Size Significant, Size Whole>
struct ScalarCodec {
  static constexpr Shape shape() { return Shape{Significant, true, true, Significant}.within(Whole); }
  template <class W>
  MEMOIZE_INLINE static void write(W& w, Byte* at) {
    w.scalars(at, Significant, 1);
  }
  template <class R>
  MEMOIZE_INLINE static void construct(R& r, Byte* at) {
    r.scalars(at, Significant, 1, false);
  }
  template <class R>
  MEMOIZE_INLINE static void assign(R& r, Byte* at, bool if_changed) {
    r.scalars(at, Significant, 1, if_changed);
  }
};

template <class T, class Rs>
struct Codec<T, Rs, Kind::Scalar> : ScalarCodec<sizeof(T), sizeof(T)> {};

template <class T, class Rs>
struct Codec<T, Rs, Kind::LongDouble> : ScalarCodec<MEMOIZE_LONG_DOUBLE_BYTES, sizeof(T)> {};

// A T that is laid out as N elements.
template <class T, class Element, Size N, class Rs>
struct ArrayCodec {
  static constexpr Shape shape() { return detail::shape_of<Element, Rs>().times(N).within(sizeof(T)); }
  template <class W>
  MEMOIZE_INLINE static void write(W& w, Byte* at) {
    detail::write<Element>(w, at, N);
  }
  template <class R>
  MEMOIZE_INLINE static void construct(R& r, Byte* at) {
    detail::construct<Element>(r, at, N);
  }
  template <class R>
  MEMOIZE_INLINE static void assign(R& r, Byte* at, bool if_changed) {
    detail::assign<Element>(r, at, if_changed, N);
  }
};

template <class Element, Size N, class Rs>
struct Codec<Element[N], Rs, Kind::Array> : ArrayCodec<Element[N], Element, N, Rs> {};

template <template <class, Size> class Array, class Element, Size N, class Rs>
struct Codec<Array<Element, N>, Rs, Kind::StdArray> : ArrayCodec<Array<Element, N>, Element, N, Rs> {};

template <class T, class Rs>
struct Codec<T, Rs, Kind::Complex> : ArrayCodec<T, typename If<__is_class(T), T, BuiltinKind<T>>::value_type, 2, Rs> {};

template <class T, class Rs>
struct Codec<T, Rs, Kind::Empty> : ArrayCodec<T, char, 0, Rs> {};

// Lets get<I>(x) parse as a template before C++20, so that argument-dependent lookup can find std::get.
template <Size>
void get();

template <class T, class Rs, class Is, class... Elements>
struct TupleCodec;

template <class T, class Rs, Size... Is, class... Elements>
struct TupleCodec<T, Rs, Indices<Is...>, Elements...> {
  static constexpr Shape shape() { return detail::in_sequence(detail::shape_of<Elements, Rs>()...).sparse(); }
  template <class W>
  MEMOIZE_INLINE static void write(__attribute__((__unused__)) W& w, __attribute__((__unused__)) Byte* at) {
    MEMOIZE_EACH(detail::write<Elements>(w, detail::address(get<Is>(detail::object<T>(at)))));
  }
  template <class R>
  MEMOIZE_INLINE static void construct(__attribute__((__unused__)) R& r, Byte* at) {
    // An empty tuple may share its address with another field, and has nothing to construct.
    if (!__is_empty(T)) ::new (memoize_placement{at}) T{detail::make<Elements>(r)...};
  }
  template <class R>
  MEMOIZE_INLINE static void assign(__attribute__((__unused__)) R& r, __attribute__((__unused__)) Byte* at,
                                    __attribute__((__unused__)) bool if_changed) {
    MEMOIZE_EACH(detail::assign<Elements>(r, detail::address(get<Is>(detail::object<T>(at))), if_changed));
  }
};

template <template <class...> class Tuple, class... Elements, class Rs>
struct Codec<Tuple<Elements...>, Rs, Kind::Tuple>
    : TupleCodec<Tuple<Elements...>, Rs, typename MakeIndices<sizeof...(Elements)>::type, Elements...> {};

template <class T, class Rs>
struct Codec<T, Rs, Kind::Pair> : TupleCodec<T, Rs, Indices<0, 1>, typename T::first_type, typename T::second_type> {};

template <class Bits, class W>
MEMOIZE_INLINE void write_bools(W& w, const Bits& bools) {
  for (Size first = 0; !W::walks && first < bools.size(); first += 8) {
    unsigned byte = 0;
    for (Size i = first; i < first + 8 && i < bools.size(); ++i) byte |= (bools[i] ? 1U : 0U) << (i - first);
    detail::write_number(w, static_cast<Byte>(byte));
  }
}

template <class Bits, class R>
MEMOIZE_INLINE void assign_bools(R& r, Bits& bools) {
  for (Size first = 0; first < bools.size(); first += 8) {
    const unsigned byte = detail::read_number<Byte>(r);
    for (Size i = first; i < first + 8 && i < bools.size(); ++i)
      if (bools[i] != ((byte >> (i - first) & 1U) != 0)) bools[i].flip();
  }
}

template <template <Size> class Bitset, Size N, class Rs>
struct Codec<Bitset<N>, Rs, Kind::Bitset> : DefaultThenAssign<Bitset<N>> {
  static constexpr Shape shape() { return {(N + 7) / 8, false, false, 0}; }
  template <class W>
  MEMOIZE_INLINE static void write(W& w, Byte* at) {
    detail::write_bools(w, detail::object<const Bitset<N>>(at));
  }
  template <class R>
  MEMOIZE_INLINE static void assign(R& r, Byte* at, bool) {
    detail::assign_bools(r, detail::object<Bitset<N>>(at));
  }
};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
