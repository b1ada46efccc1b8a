// Packs bytes into the words of a small key or value, and back.
//
// Words are put together with shifts: two narrow stores followed by one wide load would stall the processor for
// longer than a whole hit takes. With constant offsets and sizes all of this folds to a few register operations.

#ifndef MEMOIZE_DETAIL_PACK_H
#define MEMOIZE_DETAIL_PACK_H

#include "base.h"

MEMOIZE_INLINE memoize_word memoize_load_bytes(const unsigned char* from, memoize_size bytes) {
  memoize_word word = 0;
  __UINT32_TYPE__ four;
  __UINT16_TYPE__ two;
  if (bytes >= 8) {
    __builtin_memcpy(&word, from, 8);
    return word;
  }
  if (bytes & 1) word = from[bytes - 1];
  if (bytes & 2) {
    __builtin_memcpy(&two, from + (bytes & 4), 2);
    word = word << 16 | two;
  }
  if (bytes & 4) {
    __builtin_memcpy(&four, from, 4);
    word = word << 32 | four;
  }
  return word;
}

// Adds `bytes` bytes at byte offset `at` of zeroed words. A null `from` leaves zeros. Returns the next offset.
MEMOIZE_INLINE memoize_size memoize_pack(memoize_word* words, memoize_size at, const void* from, memoize_size bytes) {
  const memoize_size shift = at % 8 * 8;
  memoize_size i;
  if (!from) return at + bytes;
  MEMOIZE_UNROLL
  for (i = 0; i < (bytes + 7) / 8; ++i) {
    const memoize_size piece = bytes - i * 8 < 8 ? bytes - i * 8 : 8;
    const memoize_word word = memoize_load_bytes(MEMOIZE_CAST(const unsigned char*, from) + i * 8, piece);
    words[at / 8 + i] |= word << shift;
    if (at % 8 + piece > 8) words[at / 8 + i + 1] |= word >> (63 - shift) >> 1;
  }
  return at + bytes;
}

MEMOIZE_INLINE memoize_size memoize_pack_nullness(memoize_word* words, memoize_size at, const void* pointer) {
  const unsigned char present = pointer ? 1 : 0;
  return memoize_pack(words, at, &present, 1);
}

// The reverse of memoize_pack. With `if_changed`, a piece that already holds its bytes is not written.
MEMOIZE_INLINE memoize_size memoize_unpack(const memoize_word* words, memoize_size at, void* to, memoize_size bytes,
                                           int if_changed) {
  const memoize_size shift = at % 8 * 8;
  memoize_size i;
  if (!to) return at + bytes;
  MEMOIZE_UNROLL
  for (i = 0; i < (bytes + 7) / 8; ++i) {
    const memoize_size piece = bytes - i * 8 < 8 ? bytes - i * 8 : 8;
    unsigned char* const place = MEMOIZE_CAST(unsigned char*, to) + i * 8;
    memoize_word word = words[at / 8 + i] >> shift;
    if (at % 8 + piece > 8) word |= words[at / 8 + i + 1] << (63 - shift) << 1;
    if (!if_changed || (memoize_load_bytes(place, piece) ^ word) << (64 - piece * 8))
      __builtin_memcpy(place, &word, piece);
  }
  return at + bytes;
}

MEMOIZE_INLINE void memoize_copy_words(memoize_word* to, const memoize_word* from, memoize_size count) {
  memoize_size i;
  MEMOIZE_UNROLL
  for (i = 0; i < count; ++i) to[i] = from[i];
}

// The up to 8 bits from `first` on of a bit-field that ends before bit `end`. No byte outside the field is touched.
MEMOIZE_INLINE unsigned char memoize_get_bits(const unsigned char* object, memoize_size first, memoize_size end) {
  const memoize_size width = end - first < 8 ? end - first : 8;
  unsigned window = object[first / 8];
  if (first % 8 + width > 8) window += object[first / 8 + 1] * 256U;
  return MEMOIZE_CAST(unsigned char, (window >> first % 8) & ((1U << width) - 1));
}

// Writes only the bytes that change.
MEMOIZE_INLINE void memoize_set_bits(unsigned char* object, memoize_size first, memoize_size end, unsigned bits) {
  const unsigned flips = (memoize_get_bits(object, first, end) ^ bits) << first % 8;
  if (flips & 255) object[first / 8] = MEMOIZE_CAST(unsigned char, object[first / 8] ^ flips);
  if (flips >> 8) object[first / 8 + 1] = MEMOIZE_CAST(unsigned char, object[first / 8 + 1] ^ flips >> 8);
}

#endif
