// The inline hit path: one optimistic read of a flat array. src/table/flat_array.h is the writing side.
//
// A view is an array's address with a shift in its low 6 bits; hash >> shift picks a group of 12 slots. Slots run up
// from that address, and the groups' 16-byte control blocks run down from it. A reader loads the version, the tags, a
// slot, and the version again. It may trust what it read because writers keep three rules:
//   - a tag is set only after its slot is complete;
//   - a slot is changed only after its tag is cleared and then the version is changed;
//   - an array stays readable for ever, if only as zeros, and a live version is never 0.
// Only an entry whose hit counter has saturated has a tag with the top bit set, and only such an entry in its home
// group is found here. So this path writes nothing that another thread reads; the library serves every other case.

#ifndef MEMOIZE_DETAIL_PROBE_H
#define MEMOIZE_DETAIL_PROBE_H

#include "../table.h"

#define MEMOIZE_GROUP_SLOTS 12U
#define MEMOIZE_TAG_HOT 0x80U
#define MEMOIZE_SAMPLE_PERIOD 1024U  // the library sees, and may time, one in this many of a thread's hits

typedef struct __attribute__((__may_alias__, __aligned__(16))) memoize_control {
  unsigned char tags[MEMOIZE_GROUP_SLOTS];
  __UINT32_TYPE__ version;
} memoize_control;

// The calling thread's counters for all tables. `size` is 0 while every call must go through the library.
typedef struct memoize_counters {
  memoize_word* words;
  memoize_size size;
} memoize_counters;
MEMOIZE_API __thread memoize_counters memoize_thread_counters;

typedef struct memoize_hash {
  memoize_word position;  // the top bits pick the group
  unsigned char tag;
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
  hash.tag = MEMOIZE_CAST(unsigned char, mixed | MEMOIZE_TAG_HOT);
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
  for (i = 0; i < MEMOIZE_GROUP_SLOTS / 4; ++i) {
    const unsigned difference =
        __atomic_load_n(MEMOIZE_REINTERPRET(const memoize_quad*, control) + i, __ATOMIC_ACQUIRE) ^ tag * 0x01010101U;
    const unsigned zeros = ~(((difference & 0x7F7F7F7FU) + 0x7F7F7F7FU) | difference) & 0x80808080U;
    matches |= zeros * 0x00204081U >> 28 << 4 * i;  // gathers the four top bits
  }
  return matches;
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

// Returns 1 for a hit, which it has counted. 0 says only that the library must be asked.
MEMOIZE_INLINE int memoize_probe(const memoize_table* table, const memoize_word* key, memoize_size key_words,
                                 memoize_word* value, memoize_size value_words) {
  const memoize_size counters = __atomic_load_n(&table->counters, __ATOMIC_ACQUIRE);
  if (MEMOIZE_LIKELY(counters < memoize_thread_counters.size)) {
    const memoize_hash hash = memoize_hash_words(key, key_words);
    const memoize_address view = __atomic_load_n(&table->view, __ATOMIC_ACQUIRE);
    const memoize_address base = view >> 6 << 6;
    const memoize_word group = hash.position >> (view & 63);
    const memoize_control* const control = MEMOIZE_REINTERPRET(const memoize_control*, base) - 1 - group;
    const __UINT32_TYPE__ version = __atomic_load_n(&control->version, __ATOMIC_ACQUIRE);
    unsigned matches = memoize_match(control, hash.tag);
    for (; MEMOIZE_LIKELY(matches); matches &= matches - 1) {
      const memoize_word index = group * MEMOIZE_GROUP_SLOTS + MEMOIZE_CAST(unsigned, __builtin_ctz(matches));
      const memoize_word* const slot =
          MEMOIZE_REINTERPRET(const memoize_word*, base) + index * (key_words + value_words);
      if (MEMOIZE_LIKELY(memoize_read_slot(slot, key, key_words, value, value_words))) {
        memoize_word* const counter = memoize_thread_counters.words + counters;
        const memoize_word hits = __atomic_load_n(counter, __ATOMIC_RELAXED);
        if (MEMOIZE_UNLIKELY(__atomic_load_n(&control->version, __ATOMIC_RELAXED) != version)) return 0;
        if (MEMOIZE_UNLIKELY(hits % MEMOIZE_SAMPLE_PERIOD == 0)) return 0;
        __atomic_store_n(counter, hits + 1, __ATOMIC_RELAXED);
        return 1;
      }
    }
  }
  return 0;
}

// Unoptimised, the probe is slower than the library's. Under ThreadSanitizer its loads would be checked against
// stores of a library that the sanitizer cannot see.
#if defined(__OPTIMIZE__) && !defined(MEMOIZE_THREAD_SANITIZER)
#define MEMOIZE_PROBE(table, key, key_words, value, value_words) \
  MEMOIZE_LIKELY(memoize_probe(table, key, key_words, value, value_words))
#else
#define MEMOIZE_PROBE(table, key, key_words, value, value_words) 0
#endif

#endif
