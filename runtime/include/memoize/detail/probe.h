// The inline hit path: one optimistic read of a flat array. src/table/flat_array.h is the writing side.
//
// A view is an array's address. Slots run up from it. Down from it run a header, which has the number of groups, and
// the groups' 32-byte control blocks. A reader loads the version, the tags, a slot, and the version again. It may trust
// what it read because writers keep three rules:
//   - a tag is set only after its slot is complete;
//   - a slot is changed only after its tag is cleared and then the version is changed;
//   - an array stays readable for ever, if only as zeros, and a live version is never 0.
// Once an entry is hot, a hit writes nothing that another thread reads. Only the key's home group is searched here;
// the library serves every other case.

#ifndef MEMOIZE_DETAIL_PROBE_H
#define MEMOIZE_DETAIL_PROBE_H

#include "grant.h"
#include "group.h"

// Returns MEMOIZE_TICKET_HIT or MEMOIZE_TICKET_SKIP for a call that it has counted. MEMOIZE_TICKET_MISS says only that
// the library must be asked.
MEMOIZE_INLINE memoize_ticket memoize_probe(const memoize_table* table, const memoize_word* key, memoize_size key_words,
                                            memoize_word* value, memoize_size value_words) {
  const memoize_size counters = __atomic_load_n(&table->counters, __ATOMIC_ACQUIRE);
  memoize_word* word;
  memoize_word grant;
  if (MEMOIZE_UNLIKELY(counters >= memoize_thread_counters.size)) return MEMOIZE_TICKET_MISS;
  word = memoize_thread_counters.words + counters;
  grant = __atomic_load_n(word, __ATOMIC_RELAXED);
  if (memoize_take_skip(word, grant)) return MEMOIZE_TICKET_SKIP;
  if (MEMOIZE_LIKELY(memoize_granted(grant))) {
    const memoize_hash hash = memoize_hash_words(key, key_words);
    const memoize_address view = __atomic_load_n(&table->view, __ATOMIC_ACQUIRE);
    const memoize_size group = memoize_home(hash, memoize_groups(view));
    memoize_control* const control = MEMOIZE_REINTERPRET(memoize_control*, view) - 2 - group;
    const __UINT32_TYPE__ version = __atomic_load_n(&control->version, __ATOMIC_ACQUIRE);
    const memoize_word* const slots =
        MEMOIZE_REINTERPRET(const memoize_word*, view) + group * MEMOIZE_GROUP_SLOTS * (key_words + value_words);
    unsigned matches = memoize_match(control, hash.tags);
    // In a large table the slots then arrive while the tags do. Groups fill from the front.
    __builtin_prefetch(slots);
    __builtin_prefetch(slots + 8);
    for (; MEMOIZE_LIKELY(matches); matches &= matches - 1) {
      const memoize_size position = memoize_first(matches);
      const memoize_word* const slot = slots + position * (key_words + value_words);
      if (MEMOIZE_LIKELY(memoize_read_slot(slot, key, key_words, value, value_words))) {
        if (MEMOIZE_UNLIKELY(!memoize_unchanged(control, version))) break;
        grant = __atomic_load_n(word, __ATOMIC_RELAXED);  // again, which spares a register
        __atomic_store_n(word, grant + memoize_constants.hits[memoize_warm(control, position)], __ATOMIC_RELAXED);
        return MEMOIZE_TICKET_HIT;
      }
    }
  }
  return MEMOIZE_TICKET_MISS;
}

// Unoptimised, the probe is slower than the library's. Under ThreadSanitizer its loads would be checked against
// stores of a library that the sanitizer cannot see.
#if defined(__OPTIMIZE__) && !defined(MEMOIZE_THREAD_SANITIZER)
#define MEMOIZE_PROBE(table, key, key_words, value, value_words) \
  memoize_probe(table, key, key_words, value, value_words)
#else
#define MEMOIZE_PROBE(table, key, key_words, value, value_words) MEMOIZE_TICKET_MISS
#endif

#endif
