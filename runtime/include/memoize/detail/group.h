// One group of a flat array, and the steps of a probe that the inline path and the library share. probe.h has the
// rules that make them safe without a lock.

#ifndef MEMOIZE_DETAIL_GROUP_H
#define MEMOIZE_DETAIL_GROUP_H

#include "base.h"

#define MEMOIZE_GROUP_SLOTS 14U

// A slot's state is the class of what its result cost, in the low bits, and above them a chill from 0, hot, to 3.
#define MEMOIZE_COST_CLASSES 64U

typedef struct __attribute__((__may_alias__, __aligned__(32))) memoize_control {
  unsigned char tags[MEMOIZE_GROUP_SLOTS];  // 0 for an empty slot
  unsigned char states[MEMOIZE_GROUP_SLOTS];
  __UINT32_TYPE__ version;
} memoize_control;

typedef struct MEMOIZE_ALIGNED memoize_hash {
  memoize_word position;  // as a fraction of 2^64, picks the group
  __UINT32_TYPE__ tags;   // the tag, which is never 0, in each byte
} memoize_hash;

// One load from these takes the place of several instructions.
typedef struct MEMOIZE_ALIGNED memoize_constant_tables {
  __UINT32_TYPE__ tags[256];
  memoize_word hits[MEMOIZE_COST_CLASSES];  // what a hit adds to a grant: its cost, and -1 to the count
} memoize_constant_tables;
MEMOIZE_API const memoize_constant_tables memoize_constants;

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
  hash.tags = memoize_constants.tags[mixed & 255];
  return hash;
}

// It is 0 for an array that is empty or retired. Group 0 can be read all the same.
MEMOIZE_INLINE memoize_size memoize_groups(memoize_address view) {
  return __atomic_load_n(MEMOIZE_REINTERPRET(const memoize_size*, view) - 1, __ATOMIC_ACQUIRE);
}

MEMOIZE_INLINE memoize_size memoize_home(memoize_hash hash, memoize_size groups) {
#ifdef __SIZEOF_INT128__
  return MEMOIZE_CAST(memoize_size, MEMOIZE_CAST(__uint128_t, hash.position) * groups >> 64);
#else
  return MEMOIZE_CAST(memoize_size, (hash.position >> 32) * groups >> 32);
#endif
}

// The lowest of some matches. GCC's builtin comes with two more instructions, which cost a hit 3%.
MEMOIZE_INLINE memoize_size memoize_first(memoize_size matches) {
#if defined(__x86_64__) && !defined(__clang__) && !defined(MEMOIZE_PORTABLE)
  __asm__("rep bsf %0, %0" : "+r"(matches) : : "cc");
  return matches;
#else
  return MEMOIZE_CAST(unsigned, __builtin_ctzl(matches));
#endif
}

// Bit i of the result says whether slot i has this tag. Later loads are ordered after it.
#if defined(__SSE2__) && !defined(MEMOIZE_PORTABLE) && !defined(MEMOIZE_THREAD_SANITIZER)
MEMOIZE_INLINE unsigned memoize_match(const memoize_control* control, __UINT32_TYPE__ tags) {
  typedef char memoize_bytes __attribute__((__vector_size__(16), __may_alias__));
  typedef unsigned memoize_quads __attribute__((__vector_size__(16)));
  const memoize_quads wanted = {tags, tags, tags, tags};
  const memoize_bytes found = *MEMOIZE_REINTERPRET(const volatile memoize_bytes*, control);
  const int equal = __builtin_ia32_pmovmskb128(
      MEMOIZE_REINTERPRET(memoize_bytes, found == MEMOIZE_REINTERPRET(memoize_bytes, wanted)));
  __atomic_signal_fence(__ATOMIC_ACQUIRE);  // x86 keeps loads in order
  return MEMOIZE_CAST(unsigned, equal) & ((1U << MEMOIZE_GROUP_SLOTS) - 1);
}
#else
MEMOIZE_INLINE unsigned memoize_match(const memoize_control* control, __UINT32_TYPE__ tags) {
  typedef __UINT32_TYPE__ memoize_quad __attribute__((__may_alias__));
  unsigned matches = 0;
  unsigned i;
  MEMOIZE_UNROLL
  for (i = 0; i < (MEMOIZE_GROUP_SLOTS + 3) / 4; ++i) {
    const unsigned difference =
        __atomic_load_n(MEMOIZE_REINTERPRET(const memoize_quad*, control) + i, __ATOMIC_ACQUIRE) ^ tags;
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

// A late reader of an array that is used again could otherwise see 0 both before and after a whole life of it.
MEMOIZE_INLINE int memoize_unchanged(const memoize_control* control, __UINT32_TYPE__ version) {
  return MEMOIZE_LIKELY(__atomic_load_n(&control->version, __ATOMIC_RELAXED) == version) && MEMOIZE_LIKELY(version);
}

// Halves a slot's chill, and returns its cost class. A late store may land on another entry's state, which can only
// mislead eviction.
MEMOIZE_INLINE memoize_size memoize_warm(memoize_control* control, memoize_size position) {
  memoize_size state = __atomic_load_n(&control->states[position], __ATOMIC_RELAXED);
  if (MEMOIZE_UNLIKELY(state >= MEMOIZE_COST_CLASSES)) {
    const memoize_size chill = state / MEMOIZE_COST_CLASSES / 2;
    state %= MEMOIZE_COST_CLASSES;
    __atomic_store_n(&control->states[position], MEMOIZE_CAST(unsigned char, state + chill * MEMOIZE_COST_CLASSES),
                     __ATOMIC_RELAXED);
  }
  return state;
}

#endif
