// Chooses the codec of a type, and gives the operations that codecs call on the types they contain.
//
// A codec has:
//   shape()                          what is known of the encoding at compile time
//   write(w, at)                     encodes the object
//   construct(r, at)                 decodes into zeroed storage
//   assign(r, at, if_changed)        decodes into a live object, keeping its storage
// Encodings are prefix-free, so a sequence of them is equal only if each is. They hold no padding and no address.

#ifndef MEMOIZE_DETAIL_CODEC_HPP
#define MEMOIZE_DETAIL_CODEC_HPP

#include "kind.hpp"
#include "streams.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

enum : Size { kVariable = ~Size() };

constexpr Size add_sizes(Size a, Size b) { return a == kVariable || b == kVariable ? Size(kVariable) : a + b; }

struct Shape {
  Size size;    // of the encoding; kVariable also for whatever owns or points at other memory
  bool plain;   // always the same scalars, each of which can be assigned on its own
  bool dense;   // every byte of the object is significant
  Size scalar;  // not 0 if the object is dense and made of scalars of this size; its encoding is then its bytes

  static constexpr Shape variable() { return {kVariable, false, false, 0}; }
  static constexpr Shape nothing() { return {0, true, true, 0}; }

  constexpr Shape then(Shape next) const {
    return {add_sizes(size, next.size), plain && next.plain, dense && next.dense,
            size == 0 || scalar == next.scalar ? next.scalar : 0};
  }
  constexpr Shape times(Size count) const { return {size == kVariable ? size : size * count, plain, dense, scalar}; }
  constexpr Shape sparse() const { return {size, plain, false, 0}; }
  // The shape of an object of `object_size` bytes that has these contents.
  constexpr Shape within(Size object_size) const { return dense && size == object_size ? *this : sparse(); }
};

template <class... Shapes>
constexpr Shape in_sequence(Shapes... shapes) {
  Shape all = Shape::nothing();
  MEMOIZE_EACH(all = all.then(shapes));
  return all;
}

// The fallback beats any overload that needs a conversion, so a base class's codec never stands in for a derived one.
namespace exact {
struct Fallback {};
template <class W, class T>
Fallback memoize_write(W&, const T&);
template <class W, class T>
using Falls = decltype(Fallback(memoize_write(detail::declval<W&>(), detail::declval<const T&>())));
}  // namespace exact

template <class W, class T>
using CustomWrite = decltype(memoize_write(detail::declval<W&>(), detail::declval<const T&>()));

template <class W>
class CustomWriter;

// `Rs` answers, for a type, whether it has a description by name and whether it has one by structure.
template <class T, class Rs>
constexpr Kind kind_of() {
  using W = CustomWriter<Matcher<Rs>>;
  constexpr Kind library = __is_class(T) ? detail::library_kind<T>() : BuiltinKind<T>::value;
  return Valid<CustomWrite, W, T>::value && !Valid<exact::Falls, W, T>::value ? Kind::Custom
         : Rs::template names<T>()                                            ? Kind::Record
         : library != Kind::Unknown                                           ? library
         : Rs::template resembles<If<library == Kind::Unknown, T, int>>()     ? Kind::Record
                                                                              : Kind::Unknown;
}

template <class T, class Rs, Kind = detail::kind_of<T, Rs>()>
struct Codec {
  static_assert(sizeof(Type<T>) == 0,
                "memoize cannot encode this type: describe it with memoize::record, or define memoize_write and "
                "memoize_read for it; a pointer needs a count, or a kind of result");
  static constexpr Shape shape() { return Shape::variable(); }
};

template <class T, class S>
using CodecFor = Codec<Bare<T>, typename S::Records>;

template <class T, class Rs>
constexpr Shape shape_of() {
  return Codec<Bare<T>, Rs>::shape();
}

// A move constructor that may throw is usually a copy constructor.
template <class T, bool Moves = noexcept(T(detail::declval<T>()))>
Bool<!Moves> moves_by_copying(int);
template <class>
False moves_by_copying(...);

template <class T, class W>
MEMOIZE_INLINE void write_each(W& w, Byte* at, Size count, False) {
  for (Size i = 0; i < count; ++i) CodecFor<T, W>::write(w, at + i * sizeof(T));
}

template <class T, class W>
MEMOIZE_INLINE void write_each(W& w, Byte* at, Size count, True) {
  const Scoped<bool> copied(w.may_be_copied, true);
  detail::write_each<T>(w, at, count, False());
}

template <class T, class W>
MEMOIZE_INLINE void write(W& w, Byte* at, Size count = 1) {
  constexpr Shape shape = CodecFor<T, W>::shape();
  using Owner = If<__is_class(T) && !W::is_key && shape.size == kVariable, Bare<T>, int>;
  if (W::walks && shape.size != kVariable) return;
  if (shape.scalar != 0)
    w.scalars(at, shape.scalar, count * (sizeof(T) / (shape.scalar + !shape.scalar)));
  else if (shape.dense && W::is_key)
    w.scalars(at, sizeof(T), count);
  else
    detail::write_each<T>(w, at, count, decltype(detail::moves_by_copying<Owner>(0))());
}

template <class T, class R>
MEMOIZE_INLINE void assign(R& r, Byte* at, bool if_changed, Size count = 1) {
  constexpr Shape shape = CodecFor<T, R>::shape();
  if_changed = if_changed || !Same<T, Bare<T>>::value;
  if (shape.scalar != 0)
    r.scalars(at, shape.scalar, count * (sizeof(T) / (shape.scalar + !shape.scalar)), if_changed);
  else
    for (Size i = 0; i < count; ++i) CodecFor<T, R>::assign(r, at + i * sizeof(T), if_changed);
}

template <class T, class R>
MEMOIZE_INLINE void construct(R& r, Byte* at, Size count = 1) {
  constexpr Shape shape = CodecFor<T, R>::shape();
  if (shape.scalar != 0)
    r.scalars(at, 1, count * sizeof(T), false);
  else
    for (Size i = 0; i < count; ++i) CodecFor<T, R>::construct(r, at + i * sizeof(T));
}

// Writes objects that live outside their owner.
template <class T, class W>
MEMOIZE_INLINE void write_elsewhere(W& w, const T* first, Size count = 1) {
  w.touch(first, count * sizeof(T));
  detail::write<T>(w, detail::bytes(first), count);
}

template <class T>
union alignas(T) Storage {
  MEMOIZE_INLINE Storage() : raw{} {}
  MEMOIZE_INLINE ~Storage() {}
  Byte raw[sizeof(T)];
  T value;
};

template <class T>
struct Destroyer {
  MEMOIZE_INLINE ~Destroyer() { value.~T(); }
  T& value;
};

// Decodes a new object, with no need of a default constructor.
template <class T, class R>
MEMOIZE_INLINE Bare<T> make(R& r) {
  Storage<Bare<T>> storage;
  detail::construct<T>(r, storage.raw);
  const Destroyer<Bare<T>> destroyer{detail::object<Bare<T>>(storage.raw)};
  return static_cast<Bare<T>>(detail::moved(destroyer.value));
}

// Skips the next encoding if it is that of `existing`.
template <class T, class R>
bool skip_if_equal(R& r, const T& existing) {
  Matcher<typename R::Records> matcher(r.records, r.rest);
  detail::write<T>(matcher, detail::address(existing));
  if (matcher.equal) r.rest = matcher.rest;
  return matcher.equal;
}

// Lengths, flags and other numbers that are not the user's.
template <class N, class W>
MEMOIZE_INLINE void write_number(W& w, N number) {
  w.scalars(&number, sizeof number, 1);
}

template <class N, class R>
MEMOIZE_INLINE N read_number(R& r) {
  N number;
  r.scalars(detail::address(number), sizeof number, 1, false);
  return number;
}

// For codecs of types that are made empty and then assigned.
template <class T>
struct DefaultThenAssign {
  static constexpr Shape shape() { return Shape::variable(); }
  template <class R>
  MEMOIZE_INLINE static void construct(R& r, Byte* at) {
    ::new (memoize_placement{at}) T();
    CodecFor<T, R>::assign(r, at, false);
  }
};

// A comparator, hasher or allocator with state would be left out of the key.
template <class... Ts>
struct Stateless {
  static_assert(!detail::any(!__is_empty(Ts)...),
                "memoize cannot encode a container whose comparator, hasher or allocator has state");
};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
