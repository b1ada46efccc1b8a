// What a program can ask of the runtime while it runs. Any thread may call these, at any time.
//
// A `name` is a function's name as the statistics give it, such as "pricing::price". It stands for all overloads and
// instantiations of that name that have been called. A null name stands for every function.

#ifndef MEMOIZE_CONTROL_H
#define MEMOIZE_CONTROL_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "table.h"

// The fields that MEMOIZE_STATS reports. A time is 0 without a sample.
typedef struct MEMOIZE_ALIGNED memoize_statistics {
  memoize_word calls, hits, misses, bypassed;
  memoize_word entries, bytes, evictions;
  double t_hit_ns, t_miss_ns, t_store_ns, t_compute_ns;
  int off;  // whether it is turned off at the moment
} memoize_statistics;

// Sums over all threads, running or ended. All zeros if there has been no call. Several tables are off if all are.
MEMOIZE_API memoize_statistics memoize_get_statistics(const char* name) MEMOIZE_NOTHROW;
MEMOIZE_API memoize_statistics memoize_table_statistics(const memoize_table* table) MEMOIZE_NOTHROW;

// Drops the entries and keeps the counts. A call that is being computed may still store its result afterwards.
// The first returns the number of tables.
MEMOIZE_API memoize_size memoize_clear(const char* name) MEMOIZE_NOTHROW;
MEMOIZE_API void memoize_table_clear(const memoize_table* table) MEMOIZE_NOTHROW;

// The bytes that all tables together may hold. Lowering it evicts at once.
MEMOIZE_API void memoize_set_budget(memoize_size bytes) MEMOIZE_NOTHROW;
MEMOIZE_API memoize_size memoize_get_budget(void) MEMOIZE_NOTHROW;

#endif
