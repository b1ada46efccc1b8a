// Where codecs write to and read from.
//
// Every writer is shown the same traversal of an object and keeps what it needs: bytes for a key or a value, a
// snapshot, addresses for the overlap check, or only whether the object equals an encoded one. Each stream carries
// the call's record descriptions, so that they apply at any depth.

#ifndef MEMOIZE_DETAIL_STREAMS_HPP
#define MEMOIZE_DETAIL_STREAMS_HPP

#include "engine.h"
#include "pack.h"
#include "traits.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

template <class Rs>
struct Stream {
  using Records = Rs;
  const Rs& records;
};

// What a writer may be told, and by default ignores.
template <class Rs, bool IsKey = false>
struct Writer : Stream<Rs> {
  static constexpr bool is_key = IsKey;  // a key is never decoded, so a dense object may go in as one block
  static constexpr bool walks = false;
  MEMOIZE_INLINE explicit Writer(const Rs& all) : Stream<Rs>{all} {}
  MEMOIZE_INLINE void pad(Size) {}                 // an absent object of fixed size
  MEMOIZE_INLINE void touch(const void*, Size) {}  // memory outside the object that belongs to its value
  MEMOIZE_INLINE void depends_on(Size) {}          // state that survives being overwritten
  MEMOIZE_INLINE void unmergeable() {}             // elements whose addresses an update in place could not follow
  MEMOIZE_INLINE void refuse() {}
  MEMOIZE_INLINE void null_allocation() {}
  MEMOIZE_INLINE Size open_length() { return 0; }
  MEMOIZE_INLINE void close_length(Size) {}
  bool may_borrow = IsKey;     // false while what is written may be a temporary
  bool may_be_copied = false;  // true within an object that a replay might copy for want of a move constructor
  bool in_temporary = false;   // true within storage that only a temporary owns, and so no other part can overlap
};

template <class Rs, bool IsKey>
struct WordWriter : Writer<Rs, IsKey> {
  MEMOIZE_INLINE WordWriter(const Rs& all, memoize_word* zeroed) : Writer<Rs, IsKey>(all), words(zeroed) {}
  MEMOIZE_INLINE void scalars(const void* data, Size scalar, Size count) {
    at = memoize_pack(words, at, data, scalar * count);
  }
  MEMOIZE_INLINE void pad(Size size) { at += size; }
  memoize_word* words;
  Size at = 0;
};

template <class Rs, bool IsKey>
struct CallWriter : Writer<Rs, IsKey> {
  CallWriter(const Rs& all, memoize_call* target) : Writer<Rs, IsKey>(all), call(target) {}
  MEMOIZE_INLINE void scalars(const void* data, Size scalar, Size count) {
    if (IsKey && scalar * count >= MEMOIZE_BORROW_BYTES && this->may_borrow)
      memoize_borrow(call, data, scalar * count);
    else
      memoize_append(call, data, scalar * count);
  }
  void refuse() { memoize_refuse(call); }
  void null_allocation() { memoize_refuse_if_exhausted(call); }
  Size open_length() { return memoize_open_length(call); }
  void close_length(Size mark) { memoize_close_length(call, mark); }
  memoize_call* call;
};

template <class Rs>
struct SnapshotWriter : Writer<Rs> {
  SnapshotWriter(const Rs& all, memoize_call* target) : Writer<Rs>(all), call(target) {}
  void scalars(const void* data, Size scalar, Size count) { memoize_snapshot(call, data, scalar, count); }
  memoize_call* call;
};

// Finds the memory of a call's parts. It reads sizes and pointers, never a scalar of the user's.
template <class Rs>
struct Walker : Writer<Rs> {
  static constexpr bool walks = true;
  Walker(const Rs& all, memoize_call* target) : Writer<Rs>(all), call(target) {}
  void scalars(const void*, Size, Size) {}
  void touch(const void* data, Size size) {
    if (!this->in_temporary) memoize_touch(call, part, is_output, data, size);
  }
  void depends_on(Size state) {
    const Size marked[] = {1, state};
    if (!is_input) memoize_append(call, marked, sizeof marked);
  }
  // Keeps what depends_on added to the key apart from the rest of it.
  void finish() {
    const Size end = 0;
    memoize_append(call, &end, sizeof end);
  }
  void unmergeable() {
    if (is_input && is_output) memoize_refuse(call);
  }
  memoize_call* call;
  unsigned part = 0;
  bool is_input = false, is_output = false;
};

// Compares an object with the encoding that starts at `next`, and advances past it if they are equal.
template <class Rs>
struct Matcher : Writer<Rs> {
  Matcher(const Rs& all, memoize_value encoded) : Writer<Rs>(all), rest(encoded) {}
  void scalars(const void* data, Size scalar, Size count) {
    const Size size = scalar * count;
    equal = equal && size <= left() && (size == 0 || __builtin_memcmp(rest.next, data, size) == 0);
    if (equal) rest.next += size;
  }
  void refuse() { equal = false; }
  Size open_length() {
    equal = equal && left() >= sizeof(memoize_word);
    if (equal) rest.next += sizeof(memoize_word);
    return left();
  }
  void close_length(Size mark) {
    equal = equal && memoize_load_bytes(rest.end - mark - sizeof(memoize_word), sizeof(memoize_word)) == mark - left();
  }
  Size left() const { return static_cast<Size>(rest.end - rest.next); }
  memoize_value rest;
  bool equal = true;
};

// Readers write only the scalars that differ when told `if_changed`.
template <class Rs>
struct WordReader : Stream<Rs> {
  MEMOIZE_INLINE WordReader(const Rs& all, const memoize_word* value) : Stream<Rs>{all}, words(value) {}
  MEMOIZE_INLINE void scalars(Byte* to, Size scalar, Size count, bool if_changed) {
    if (!if_changed) {
      at = memoize_unpack(words, at, to, scalar * count, false);
      return;
    }
    MEMOIZE_UNROLL
    for (Size i = 0; i < count; ++i) at = memoize_unpack(words, at, to + i * scalar, scalar, true);
  }
  MEMOIZE_INLINE void pad(Size size) { at += size; }
  const memoize_word* words;
  Size at = 0;
};

template <class Rs>
struct ValueReader : Stream<Rs> {
  ValueReader(const Rs& all, memoize_value value) : Stream<Rs>{all}, rest(value) {}
  MEMOIZE_INLINE void scalars(Byte* to, Size scalar, Size count, bool if_changed) {
    const Size size = scalar * count;
    if (size == 0) return;
    if (size > static_cast<Size>(rest.end - rest.next)) memoize_codec_mismatch();
    if (if_changed && count > 1)
      memoize_update(to, rest.next, scalar, count);
    else if (!if_changed || __builtin_memcmp(to, rest.next, size) != 0)
      __builtin_memcpy(to, rest.next, size);
    rest.next += size;
  }
  void pad(Size) {}
  memoize_value rest;
};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
