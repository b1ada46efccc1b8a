// Places: the ways to point at something to encode, as a field of a record or as a part of a call.
//
// A place is a pointer and perhaps a count, and has the operations of a codec. As a part it also has a range of
// memory, and a header: what goes into the key whatever the part's role.

#ifndef MEMOIZE_DETAIL_PLACES_HPP
#define MEMOIZE_DETAIL_PLACES_HPP

#include "codec.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

struct Range {
  const void* data;
  Size size;
};

struct NoHeader {
  static constexpr Size header_size = 0;
  template <class W>
  MEMOIZE_INLINE void header(W&) const {}
  MEMOIZE_INLINE bool valid() const { return true; }
};

template <class T>
struct Object : NoHeader {
  MEMOIZE_INLINE explicit Object(Byte* where) : at(where) {}
  template <class Rs>
  static constexpr Shape shape() {
    return detail::shape_of<T, Rs>();
  }
  MEMOIZE_INLINE Range range() const { return {at, sizeof(T)}; }
  template <class W>
  MEMOIZE_INLINE void write(W& w) const {
    detail::write<T>(w, at);
  }
  template <class R>
  MEMOIZE_INLINE void construct(R& r) const {
    detail::construct<T>(r, at);
  }
  template <class R>
  MEMOIZE_INLINE void assign(R& r, bool if_changed) const {
    detail::assign<T>(r, at, if_changed);
  }
  Byte* at;
};

// An object found by its offset, which in a packed record may be misaligned. It is then used through a copy.
template <class T>
struct AtOffset : Object<T> {
  MEMOIZE_INLINE explicit AtOffset(Byte* where) : Object<T>(where) {}
  template <class Rs>
  MEMOIZE_INLINE bool needs_copy() const {
    constexpr Shape contents = detail::shape_of<T, Rs>();
    return contents.scalar == 0 && contents.size != kVariable && __is_trivially_copyable(T) &&
           reinterpret_cast<memoize_address>(this->at) % alignof(T) != 0;
  }
  template <class W>
  MEMOIZE_INLINE void write(W& w) const {
    if (!needs_copy<typename W::Records>()) return Object<T>::write(w);
    alignas(T) Byte copy[sizeof(T)];
    __builtin_memcpy(copy, this->at, sizeof copy);
    const Scoped<bool> copying(w.may_borrow, false);
    detail::write<T>(w, copy);
  }
  template <class R>
  MEMOIZE_INLINE void construct(R& r) const {
    needs_copy<typename R::Records>() ? assign(r, false) : Object<T>::construct(r);
  }
  template <class R>
  MEMOIZE_INLINE void assign(R& r, bool if_changed) const {
    if (!needs_copy<typename R::Records>()) return Object<T>::assign(r, if_changed);
    alignas(T) Byte copy[sizeof(T)];
    __builtin_memcpy(copy, this->at, sizeof copy);
    detail::assign<T>(r, copy, false);
    memoize_update(this->at, copy, 1, sizeof copy);
  }
};

template <Size First, Size Width>
struct BitField : NoHeader {
  static_assert(Width != 0, "a bit-field of no width holds nothing to encode");
  enum : Size { kEnd = First + Width, kBytes = (Width + 7) / 8 };
  MEMOIZE_INLINE explicit BitField(Byte* owner) : at(owner) {}
  template <class>
  static constexpr Shape shape() {
    return {kBytes, true, false, 0};
  }
  MEMOIZE_INLINE Range range() const { return {at + First / 8, (kEnd + 7) / 8 - First / 8}; }
  template <class W>
  MEMOIZE_INLINE void write(W& w) const {
    if (W::walks) return;
    Byte value[kBytes];
    for (Size i = 0; i < kBytes; ++i) value[i] = memoize_get_bits(at, First + 8 * i, kEnd);
    w.scalars(value, kBytes, 1);
  }
  template <class R>
  MEMOIZE_INLINE void construct(R& r) const {
    assign(r, false);
  }
  template <class R>
  MEMOIZE_INLINE void assign(R& r, bool) const {
    for (Size i = 0; i < kBytes; ++i) memoize_set_bits(at, First + 8 * i, kEnd, detail::read_number<Byte>(r));
  }
  Byte* at;
};

// Null or one object.
template <class T>
struct Pointee : Object<T> {
  static constexpr Size header_size = 1;
  MEMOIZE_INLINE explicit Pointee(Byte* where) : Object<T>(where) {}
  template <class W>
  MEMOIZE_INLINE void header(W& w) const {
    detail::write_number(w, this->at != nullptr);
  }
  template <class W>
  MEMOIZE_INLINE void write(W& w) const {
    this->at ? Object<T>::write(w) : w.pad(CodecFor<T, W>::shape().size);
  }
  template <class R>
  MEMOIZE_INLINE void assign(R& r, bool if_changed) const {
    this->at ? Object<T>::assign(r, if_changed) : r.pad(CodecFor<T, R>::shape().size);
  }
};

// Null or `count` objects. A negative count has become a huge one.
template <class T>
struct Elements {
  static constexpr Size header_size = kVariable;
  template <class Rs>
  static constexpr Shape shape() {
    return detail::shape_of<T, Rs>();
  }
  bool valid() const { return count < MEMOIZE_MAX_PART_BYTES / sizeof(T); }
  Size present() const { return at ? static_cast<Size>(count) : 0; }
  Range range() const { return {at, present() * sizeof(T)}; }
  template <class W>
  void header(W& w) const {
    detail::write_number(w, count * 2 + (at ? 1U : 0U));
  }
  template <class W>
  void write(W& w) const {
    if (at) detail::write<T>(w, at, present());
  }
  template <class R>
  void assign(R& r, bool if_changed) const {
    if (at) detail::assign<T>(r, at, if_changed, present());
  }
  Byte* at;
  memoize_word count;
};

// The place of an argument: the argument itself if it is one, or else the object that it names.
template <class T>
MEMOIZE_INLINE Object<T> place_of(T& lvalue) {
  return Object<T>(detail::address(lvalue));
}
template <class T>
MEMOIZE_INLINE AtOffset<T> place_of(const AtOffset<T>& place) {
  return place;
}
template <Size First, Size Width>
MEMOIZE_INLINE BitField<First, Width> place_of(const BitField<First, Width>& place) {
  return place;
}

template <class T>
using PlaceOf = decltype(detail::place_of(detail::declval<T&>()));

}  // namespace detail

// The member of type T that is `Offset` bytes into `owner`: for members that are private, packed or have no name.
template <class T, memoize_size Offset, class Owner>
MEMOIZE_INLINE const detail::AtOffset<T> at(Owner& owner) {
  return detail::AtOffset<T>(detail::address(owner) + Offset);
}

// The bit-field of `Width` bits that is `Offset` bits into `owner`.
template <memoize_size Offset, memoize_size Width, class Owner>
MEMOIZE_INLINE const detail::BitField<Offset, Width> bits(Owner& owner) {
  return detail::BitField<Offset, Width>(detail::address(owner));
}

}  // namespace MEMOIZE_NAMESPACE

#endif
