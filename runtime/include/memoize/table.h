// A function's table, and what can be asked of it without a key.
//
// A table is constant-initialised and never destroyed, so it works before and after main. It serves one function,
// through one form of intercept, from any number of threads. The library copies the names at the first call and
// touches the table only during calls, so the table may live in a library that is unloaded.

#ifndef MEMOIZE_TABLE_H
#define MEMOIZE_TABLE_H

#include "detail/base.h"

typedef struct memoize_table {
  memoize_address view;   // the flat array that detail/probe.h reads
  memoize_size counters;  // where this table's counters are in each thread's array; past its end until first use
  void* state;
  const char* name;
  const char* signature;
  const char* file;
  int line;
} memoize_table;

#define MEMOIZE_TABLE_INIT(name, signature, file, line) {0, __SIZE_MAX__, MEMOIZE_NULL, name, signature, file, line}

// The fields that MEMOIZE_STATS reports. Times are sampled only when it is set, and are 0 without a sample.
typedef struct memoize_statistics {
  memoize_word calls, hits, misses, bypassed;
  memoize_word entries, bytes, evictions;
  double t_hit_ns, t_miss_ns, t_store_ns, t_compute_ns;
} memoize_statistics;

// Sums over all threads, running or ended.
MEMOIZE_API memoize_statistics memoize_table_statistics(const memoize_table* table) MEMOIZE_NOTHROW;

// Counts a call that goes straight to the original.
MEMOIZE_API void memoize_bypass(memoize_table* table) MEMOIZE_NOTHROW;

// Whether two ranges of bytes share one. A null or empty range shares none.
MEMOIZE_INLINE int memoize_overlap(const void* a, memoize_size a_bytes, const void* b, memoize_size b_bytes) {
  const memoize_address x = MEMOIZE_REINTERPRET(memoize_address, a);
  const memoize_address y = MEMOIZE_REINTERPRET(memoize_address, b);
  return x < y + b_bytes && y < x + a_bytes && x && y && a_bytes && b_bytes;
}

#endif
