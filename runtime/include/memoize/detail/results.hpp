// How a call's result is saved and made again: as a value unless an argument of memoize::call says otherwise.

#ifndef MEMOIZE_DETAIL_RESULTS_HPP
#define MEMOIZE_DETAIL_RESULTS_HPP

#include "codec_sum.hpp"
#include "parts.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

enum class Returns { Value, Address, New, Malloc, MallocString };

template <Returns>
struct ResultKind {};

template <class T, Returns>
struct Result {
  static_assert(sizeof(Type<T>) == 0, "this kind of result needs a function that returns a pointer");
};

template <class T>
struct Result<T, Returns::Value> {
  template <class Rs>
  static constexpr Size size() {
    return detail::shape_of<T, Rs>().size;
  }
  template <class W>
  MEMOIZE_INLINE static void write(W& w, Byte* at) {
    detail::write<T>(w, at);
  }
  template <class R>
  MEMOIZE_INLINE static T read(R& r) {
    return detail::make<T>(r);
  }
};

template <>
struct Result<void, Returns::Value> {
  template <class>
  static constexpr Size size() {
    return 0;
  }
  template <class W>
  MEMOIZE_INLINE static void write(W&, Byte*) {}
  template <class R>
  MEMOIZE_INLINE static void read(R&) {}
};

template <class T>
struct Result<T*, Returns::Address> {
  template <class>
  static constexpr Size size() {
    return sizeof(T*);
  }
  template <class W>
  MEMOIZE_INLINE static void write(W& w, Byte* at) {
    w.scalars(at, sizeof(T*), 1);
  }
  template <class R>
  MEMOIZE_INLINE static T* read(R& r) {
    return detail::read_number<T*>(r);
  }
};

template <class T>
struct FreshResult {
  template <class>
  static constexpr Size size() {
    return kVariable;
  }
  template <class W>
  static void write(W& w, Byte* at) {
    const T* const pointer = detail::object<T*>(at);
    if (!pointer) w.null_allocation();
    detail::write_nullable(w, pointer);
  }
};

template <class T>
struct Result<T*, Returns::New> : FreshResult<T> {
  template <class R>
  static T* read(R& r) {
    return detail::read_number<bool>(r) ? new Bare<T>(detail::make<T>(r)) : nullptr;
  }
};

template <class T>
struct Result<T*, Returns::Malloc> : FreshResult<T> {
  template <class R>
  static T* read(R& r) {
    void* const fresh = detail::read_number<bool>(r) ? __builtin_calloc(1, sizeof(T)) : nullptr;
    if (fresh) detail::construct<T>(r, detail::bytes(fresh));
    return static_cast<T*>(fresh);
  }
};

template <class Char>
struct Result<Char*, Returns::MallocString> : FreshResult<Char> {
  template <class W>
  static void write(W& w, Byte* at) {
    const Char* const text = detail::object<Char*>(at);
    const Size length = text ? detail::length_with_terminator(text) : 0;
    detail::write_number(w, length);
    text ? w.scalars(text, sizeof(Char), length) : w.null_allocation();
  }
  template <class R>
  static Char* read(R& r) {
    const Size length = detail::read_number<Size>(r);
    void* const fresh = length != 0 ? __builtin_malloc(length * sizeof(Char)) : nullptr;
    if (fresh) r.scalars(detail::bytes(fresh), sizeof(Char), length, false);
    return static_cast<Char*>(fresh);
  }
};

}  // namespace detail

// A pointer to something constant that outlives the table, replayed as the same address.
constexpr detail::ResultKind<detail::Returns::Address> address_result() { return {}; }

// Null or one fresh object, replayed as another from `new`, or from malloc.
constexpr detail::ResultKind<detail::Returns::New> new_result() { return {}; }
constexpr detail::ResultKind<detail::Returns::Malloc> malloc_result() { return {}; }

// Null or a fresh zero-terminated string, replayed as another from malloc.
constexpr detail::ResultKind<detail::Returns::MallocString> malloc_string_result() { return {}; }

}  // namespace MEMOIZE_NAMESPACE

#endif
