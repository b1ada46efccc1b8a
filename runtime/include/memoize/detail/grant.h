// What the library lets a thread do inline, for one table: one word that only that thread writes.
//
// Its low 16 bits are a signed count. Above 0, so many more hits may be served inline. Below 0, the function is turned
// off, and so many more calls may go straight to the original. At 0 the library must be asked, which is when it takes
// stock. The other bits add up what the hits saved, in nanoseconds.

#ifndef MEMOIZE_DETAIL_GRANT_H
#define MEMOIZE_DETAIL_GRANT_H

#include "../table.h"

#define MEMOIZE_GRANT_BITS 16U

// The calling thread's words for all tables.
typedef struct MEMOIZE_ALIGNED memoize_counters {
  memoize_word* words;
  memoize_size size;
} memoize_counters;
MEMOIZE_API __thread memoize_counters memoize_thread_counters;

MEMOIZE_INLINE __INT16_TYPE__ memoize_granted(memoize_word grant) { return MEMOIZE_CAST(__INT16_TYPE__, grant); }

// Counts a bypassed call if the grant allows one.
MEMOIZE_INLINE int memoize_take_skip(memoize_word* word, memoize_word grant) {
  if (memoize_granted(grant) >= 0) return 0;
  __atomic_store_n(word, grant + 1, __ATOMIC_RELAXED);
  return 1;
}

// True if the function is turned off. The call has then been counted, and must go straight to the original.
// An intercept is right without this check, which only spares it the work of describing the call.
MEMOIZE_INLINE int memoize_skip(const memoize_table* table) {
  const memoize_size counters = __atomic_load_n(&table->counters, __ATOMIC_RELAXED);
  if (MEMOIZE_LIKELY(counters < memoize_thread_counters.size)) {
    memoize_word* const word = memoize_thread_counters.words + counters;
    return memoize_take_skip(word, __atomic_load_n(word, __ATOMIC_RELAXED));
  }
  return 0;
}

#endif
