// The parts of a call: a place and the role that it plays.
//
// A part only points at its object, and is meant to be made in the argument list of memoize::call.

#ifndef MEMOIZE_DETAIL_PARTS_HPP
#define MEMOIZE_DETAIL_PARTS_HPP

#include "places.hpp"

namespace MEMOIZE_NAMESPACE {

// A count known at compile time: in(p, memoize::one) is null or one object, and can take the inline path.
enum One { one = 1 };

namespace detail {

enum class Role { Value, In, Out, InOut, MaybeOut };

// The engine wants the outputs that have a snapshot at the start of the value.
enum class Pass { Snapshotted, Others };

template <Role Declared, class Place>
struct Part {
  static constexpr bool is_output = Declared != Role::Value && Declared != Role::In;

  // What is left unwritten can be followed only scalar by scalar; anything else must be part of the key.
  template <class Rs>
  static constexpr Role role() {
    return Declared == Role::MaybeOut && !Place::template shape<Rs>().plain ? Role::InOut : Declared;
  }
  template <class Rs>
  static constexpr bool is_input() {
    return role<Rs>() != Role::Out && role<Rs>() != Role::MaybeOut;
  }
  template <class Rs>
  static constexpr Size key_size() {
    return role<Rs>() == Role::MaybeOut
               ? Size(kVariable)
               : add_sizes(Place::header_size, is_input<Rs>() ? Place::template shape<Rs>().size : 0);
  }
  template <class Rs>
  static constexpr Size value_size() {
    return is_output ? Place::template shape<Rs>().size : 0;
  }
  template <class Rs>
  static constexpr Pass pass() {
    return role<Rs>() == Role::MaybeOut ? Pass::Snapshotted : Pass::Others;
  }

  MEMOIZE_INLINE bool valid() const { return place.valid(); }
  MEMOIZE_INLINE Range range() const { return Declared == Role::Value ? Range{nullptr, 0} : place.range(); }

  template <class Rs>
  void walk(Walker<Rs>& w) const {
    ++w.part;
    w.is_input = Bool<is_input<Rs>()>::value;
    w.is_output = is_output;
    if (range().data) w.touch(range().data, range().size);
    place.write(w);
  }
  template <class W>
  MEMOIZE_INLINE void key(W& w) const {
    place.header(w);
    write(w, Bool<is_input<typename W::Records>()>());
  }
  template <Pass P, class W>
  MEMOIZE_INLINE void save(W& w) const {
    write(w, Bool<(is_output && pass<typename W::Records>() == P)>());
  }
  template <Pass P, class R>
  MEMOIZE_INLINE void replay(R& r) const {
    assign(r, Bool<(is_output && pass<typename R::Records>() == P)>());
  }

  template <class W>
  MEMOIZE_INLINE void write(W& w, True) const {
    place.write(w);
  }
  template <class W>
  MEMOIZE_INLINE void write(W&, False) const {}
  template <class R>
  MEMOIZE_INLINE void assign(R& r, True) const {
    place.assign(r, Declared != Role::Out);
  }
  template <class R>
  MEMOIZE_INLINE void assign(R&, False) const {}

  Place place;
};

// The elements behind a void pointer are bytes.
template <class T>
using Element = If<Same<Bare<T>, void>::value, Byte, T>;

template <Role R, class T>
MEMOIZE_INLINE Part<R, Pointee<Element<T>>> pointer_part(T* pointer, One) {
  return {Pointee<Element<T>>(detail::bytes(pointer))};
}

template <Role R, class T, class Count>
MEMOIZE_INLINE Part<R, Elements<Element<T>>> pointer_part(T* pointer, Count count) {
  return {{detail::bytes(pointer), static_cast<memoize_word>(count)}};
}

template <class Char>
Size length_with_terminator(const Char* text) {
  Size length = 0;
  while (text[length] != Char()) ++length;
  return length + 1;
}
inline Size length_with_terminator(const char* text) { return __builtin_strlen(text) + 1; }

}  // namespace detail

// Each role takes an object (or the result of memoize::at or memoize::bits), or a pointer and a count.

template <class T>
MEMOIZE_INLINE detail::Part<detail::Role::In, detail::PlaceOf<const T>> in(const T& object) {
  return {detail::place_of(object)};
}
template <class T, class Count>
MEMOIZE_INLINE auto in(T* pointer, Count count) {
  return detail::pointer_part<detail::Role::In>(pointer, count);
}

// Written in full before it is read.
template <class T>
MEMOIZE_INLINE detail::Part<detail::Role::Out, detail::PlaceOf<T>> out(T& object) {
  return {detail::place_of(object)};
}
template <class T, class Count>
MEMOIZE_INLINE auto out(T* pointer, Count count) {
  return detail::pointer_part<detail::Role::Out>(pointer, count);
}

template <class T>
MEMOIZE_INLINE detail::Part<detail::Role::InOut, detail::PlaceOf<T>> inout(T& object) {
  return {detail::place_of(object)};
}
template <class T, class Count>
MEMOIZE_INLINE auto inout(T* pointer, Count count) {
  return detail::pointer_part<detail::Role::InOut>(pointer, count);
}

// Never read; each scalar is written whole or left alone.
template <class T>
MEMOIZE_INLINE detail::Part<detail::Role::MaybeOut, detail::PlaceOf<T>> maybe_out(T& object) {
  return {detail::place_of(object)};
}
template <class T, class Count>
MEMOIZE_INLINE auto maybe_out(T* pointer, Count count) {
  return detail::pointer_part<detail::Role::MaybeOut>(pointer, count);
}

// An input passed by value: no output can overlap the object itself, though one may overlap what it owns or views.
template <class T>
MEMOIZE_INLINE detail::Part<detail::Role::Value, detail::PlaceOf<const T>> by_value(const T& object) {
  return {detail::place_of(object)};
}

// An input that is null or ends at its first zero character.
template <class Char>
MEMOIZE_INLINE auto c_string(const Char* text) {
  return detail::pointer_part<detail::Role::In>(text, text ? detail::length_with_terminator(text) : 0);
}

// Only whether the pointer is null.
template <class T>
MEMOIZE_INLINE auto nullness(T* pointer) {
  static const bool answers[] = {false, true};
  return MEMOIZE_NAMESPACE::by_value(answers[pointer ? 1 : 0]);
}

}  // namespace MEMOIZE_NAMESPACE

#endif
