// One group of a flat array, and the steps of a probe that the inline path and the library share. probe.h has the
// rules that make them safe without a lock.

#ifndef MEMOIZE_DETAIL_GROUP_H
#define MEMOIZE_DETAIL_GROUP_H

#include "base.h"

#define MEMOIZE_GROUP_SLOTS 14U

typedef struct __attribute__((__may_alias__, __aligned__(32))) memoize_control {
  unsigned char tags[MEMOIZE_GROUP_SLOTS];       // 0 for an empty slot
  unsigned char hits_left[MEMOIZE_GROUP_SLOTS];  // until saturation; counting down lets a table choose the limit
  __UINT32_TYPE__ version;
} memoize_control;

typedef struct memoize_hash {
  memoize_word position;  // the top bits pick the group
  unsigned char tag;      // never 0
} memoize_hash;

MEMOIZE_INLINE memoize_hash memoize_hash_words(const memoize_word* key, memoize_size count) {
  const memoize_word multiplier = 0x9E3779B97F4A7C15U;
  memoize_word mixed = 0;
  memoize_hash hash;
  memoize_size i;
  MEMOIZE_UNROLL
  for (i = 0; i < count; ++i) {
#ifdef __SIZEOF_INT128__
    const __uint128_t product = MEMOIZE_CAST(__uint128_t, mixed ^ key[i]) * multiplier;
    mixed = MEMOIZE_CAST(memoize_word, product) ^ MEMOIZE_CAST(memoize_word, product >> 64);
#else
    mixed ^= key[i];
    mixed = (mixed ^ mixed >> 32) * multiplier;
    mixed ^= mixed >> 32;
#endif
  }
  // One multiplication alone sends keys with certain strides to the same few groups.
  hash.position = mixed * multiplier;
  hash.tag = MEMOIZE_CAST(unsigned char, mixed);
  hash.tag = MEMOIZE_CAST(unsigned char, hash.tag + !hash.tag);
  return hash;
}

// Bit i of the result says whether slot i has this tag. Later loads are ordered after it.
#if defined(__SSE2__) && !defined(MEMOIZE_PORTABLE) && !defined(MEMOIZE_THREAD_SANITIZER)
MEMOIZE_INLINE unsigned memoize_match(const memoize_control* control, unsigned char tag) {
  typedef char memoize_bytes __attribute__((__vector_size__(16), __may_alias__));
  typedef unsigned memoize_quads __attribute__((__vector_size__(16)));
  const unsigned four = tag * 0x01010101U;
  const memoize_quads wanted = {four, four, four, four};
  const memoize_bytes tags = *MEMOIZE_REINTERPRET(const volatile memoize_bytes*, control);
  const int equal = __builtin_ia32_pmovmskb128(
      MEMOIZE_REINTERPRET(memoize_bytes, tags == MEMOIZE_REINTERPRET(memoize_bytes, wanted)));
  __atomic_signal_fence(__ATOMIC_ACQUIRE);  // x86 keeps loads in order
  return MEMOIZE_CAST(unsigned, equal) & ((1U << MEMOIZE_GROUP_SLOTS) - 1);
}
#else
MEMOIZE_INLINE unsigned memoize_match(const memoize_control* control, unsigned char tag) {
  typedef __UINT32_TYPE__ memoize_quad __attribute__((__may_alias__));
  unsigned matches = 0;
  unsigned i;
  MEMOIZE_UNROLL
  for (i = 0; i < (MEMOIZE_GROUP_SLOTS + 3) / 4; ++i) {
    const unsigned difference =
        __atomic_load_n(MEMOIZE_REINTERPRET(const memoize_quad*, control) + i, __ATOMIC_ACQUIRE) ^ tag * 0x01010101U;
    const unsigned zeros = ~(((difference & 0x7F7F7F7FU) + 0x7F7F7F7FU) | difference) & 0x80808080U;
    matches |= zeros * 0x00204081U >> 28 << 4 * i;  // gathers the four top bits
  }
  return matches & ((1U << MEMOIZE_GROUP_SLOTS) - 1);
}
#endif

// Copies the slot's value out if it holds the key. The caller has yet to check the version.
MEMOIZE_INLINE int memoize_read_slot(const memoize_word* slot, const memoize_word* key, memoize_size key_words,
                                     memoize_word* value, memoize_size value_words) {
  memoize_word difference = 0;
  memoize_size i;
  MEMOIZE_UNROLL
  for (i = 0; i < key_words; ++i) difference |= __atomic_load_n(slot + i, __ATOMIC_ACQUIRE) ^ key[i];
  if (MEMOIZE_UNLIKELY(difference)) return 0;
  MEMOIZE_UNROLL
  for (i = 0; i < value_words; ++i) value[i] = __atomic_load_n(slot + key_words + i, __ATOMIC_ACQUIRE);
  return 1;
}

// Hits at the same instant may count as one. A late store may land on another entry's counter, and does no more harm.
MEMOIZE_INLINE void memoize_count_entry_hit(unsigned char* hits_left) {
  const unsigned char left = __atomic_load_n(hits_left, __ATOMIC_RELAXED);
  if (MEMOIZE_UNLIKELY(left)) __atomic_store_n(hits_left, MEMOIZE_CAST(unsigned char, left - 1), __ATOMIC_RELAXED);
}

#endif
