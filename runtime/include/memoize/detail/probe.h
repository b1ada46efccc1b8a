// The inline hit path: one optimistic read of a flat array. src/table/flat_array.h is the writing side.
//
// A view is an array's address with a shift in its low 6 bits; hash >> shift picks a group of 14 slots. Slots run up
// from that address, and the groups' 32-byte control blocks run down from it. A reader loads the version, the tags, a
// slot, and the version again. It may trust what it read because writers keep three rules:
//   - a tag is set only after its slot is complete;
//   - a slot is changed only after its tag is cleared and then the version is changed;
//   - an array stays readable for ever, if only as zeros, and a live version is never 0.
// Once an entry's hit counter has saturated, a hit writes nothing that another thread reads. Only the key's home group
// is searched here; the library serves every other case.

#ifndef MEMOIZE_DETAIL_PROBE_H
#define MEMOIZE_DETAIL_PROBE_H

#include "../table.h"
#include "group.h"

#define MEMOIZE_SAMPLE_PERIOD 1024U  // the library sees, and may time, one in this many of a thread's hits

// The calling thread's counters for all tables. `size` is 0 while every call must go through the library.
typedef struct memoize_counters {
  memoize_word* words;
  memoize_size size;
} memoize_counters;
MEMOIZE_API __thread memoize_counters memoize_thread_counters;

// Returns 1 for a hit, which it has counted. 0 says only that the library must be asked.
MEMOIZE_INLINE int memoize_probe(const memoize_table* table, const memoize_word* key, memoize_size key_words,
                                 memoize_word* value, memoize_size value_words) {
  const memoize_size counters = __atomic_load_n(&table->counters, __ATOMIC_ACQUIRE);
  if (MEMOIZE_LIKELY(counters < memoize_thread_counters.size)) {
    const memoize_hash hash = memoize_hash_words(key, key_words);
    const memoize_address view = __atomic_load_n(&table->view, __ATOMIC_ACQUIRE);
    const memoize_address base = view >> 6 << 6;
    const memoize_word group = hash.position >> (view & 63);
    memoize_control* const control = MEMOIZE_REINTERPRET(memoize_control*, base) - 1 - group;
    const __UINT32_TYPE__ version = __atomic_load_n(&control->version, __ATOMIC_ACQUIRE);
    const memoize_word* const slots =
        MEMOIZE_REINTERPRET(const memoize_word*, base) + group * MEMOIZE_GROUP_SLOTS * (key_words + value_words);
    unsigned matches = memoize_match(control, hash.tag);
    // In a large table the slots then arrive while the tags do. Groups fill from the front.
    __builtin_prefetch(slots);
    __builtin_prefetch(slots + 8);
    for (; MEMOIZE_LIKELY(matches); matches &= matches - 1) {
      const memoize_size position = MEMOIZE_CAST(unsigned, __builtin_ctz(matches));
      const memoize_word* const slot = slots + position * (key_words + value_words);
      if (MEMOIZE_LIKELY(memoize_read_slot(slot, key, key_words, value, value_words))) {
        memoize_word* const counter = memoize_thread_counters.words + counters;
        const memoize_word hits = __atomic_load_n(counter, __ATOMIC_RELAXED);
        if (MEMOIZE_UNLIKELY(__atomic_load_n(&control->version, __ATOMIC_RELAXED) != version)) return 0;
        if (MEMOIZE_UNLIKELY(hits % MEMOIZE_SAMPLE_PERIOD == 0)) return 0;
        __atomic_store_n(counter, hits + 1, __ATOMIC_RELAXED);
        memoize_count_entry_hit(&control->hits_left[position]);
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
