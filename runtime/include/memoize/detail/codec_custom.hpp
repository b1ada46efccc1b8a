// The codec of types for which the user defines, where argument-dependent lookup finds them:
//
//   template <class W> void memoize_write(W& w, const T& value);
//   template <class R> T memoize_read(R& r, T* tag);     // only if T is an output
//
// The encoding is prefixed with its length, so it cannot run into its neighbour's whatever the user writes, and a
// reader that takes more or less than was written is caught.

#ifndef MEMOIZE_DETAIL_CODEC_CUSTOM_HPP
#define MEMOIZE_DETAIL_CODEC_CUSTOM_HPP

#include "codec.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

// The `w` of memoize_write.
template <class W>
class CustomWriter {
 public:
  explicit CustomWriter(W& w)
      : w_(w), owner_lasts_(w.may_borrow), copying_(w.may_borrow, false), mark_(w.open_length()) {}
  ~CustomWriter() { w_.close_length(mark_); }

  // Writes values of any encodable types.
  template <class... Ts>
  void operator()(Ts&&... values) {
    MEMOIZE_EACH(put(values, !Same<Ts, Ts&>::value));
  }

  // Writes `count` elements.
  template <class T, class Count>
  void array(const T* first, Count count) {
    const Scoped<bool> maybe_shared(w_.in_temporary, false);
    detail::write_number(w_, static_cast<Size>(count));
    detail::write_elsewhere(w_, first, static_cast<Size>(count));
  }

  // As array, for elements that last as long as the value being written. A key then refers to them without a copy.
  template <class T, class Count>
  void borrow(const T* first, Count count) {
    const Scoped<bool> borrowing(w_.may_borrow, owner_lasts_);
    array(first, count);
  }

 private:
  // The temporaries of two parts may well get the same address in turn, which is no overlap.
  template <class T>
  void put(const T& value, bool is_temporary) {
    const Scoped<bool> temporary(w_.in_temporary, is_temporary);
    detail::write_elsewhere(w_, __builtin_addressof(value));
  }

  W& w_;
  bool owner_lasts_;
  Scoped<bool> copying_;
  Size mark_;
};

// The `r` of memoize_read.
template <class R>
class CustomReader {
 public:
  explicit CustomReader(R& r) : r_(r) {}

  // Reads into existing objects.
  template <class... Ts>
  void operator()(Ts&... values) {
    MEMOIZE_EACH(detail::assign<Ts>(r_, detail::address(values), false));
  }

  template <class T>
  T read() {
    return detail::make<T>(r_);
  }

  // Reads into existing elements what array or borrow wrote.
  template <class T, class Count>
  void array(T* first, Count count) {
    if (detail::read_number<Size>(r_) != static_cast<Size>(count)) memoize_codec_mismatch();
    detail::assign<T>(r_, detail::bytes(first), false, static_cast<Size>(count));
  }

 private:
  R& r_;
};

template <class R, class T>
using CustomRead = decltype(memoize_read(detail::declval<CustomReader<R>&>(), static_cast<T*>(nullptr)));

template <class T, class Rs>
struct Codec<T, Rs, Kind::Custom> {
  static constexpr Shape shape() { return Shape::variable(); }
  template <class W>
  static void write(W& w, Byte* at) {
    if (may_be_uninitialised(w)) return;
    CustomWriter<W> writer(w);
    memoize_write(writer, detail::object<const T>(at));
  }
  template <class R>
  static void construct(R& r, Byte* at) {
    static_assert(Valid<CustomRead, R, T>::value, "a type with memoize_write needs memoize_read to be an output");
    const auto length = detail::read_number<memoize_word>(r);
    const Byte* const end = r.rest.next + length;
    CustomReader<R> reader(r);
    ::new (memoize_placement{at}) T(memoize_read(reader, static_cast<T*>(nullptr)));
    if (r.rest.next != end) memoize_codec_mismatch();
  }
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    if (!if_changed || !detail::skip_if_equal(r, detail::object<T>(at))) detail::object<T>(at) = detail::make<T>(r);
  }

  static bool may_be_uninitialised(const Walker<Rs>& w) { return !w.is_input && __is_trivially_copyable(T); }
  static bool may_be_uninitialised(const Stream<Rs>&) { return false; }
};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
