// A function's table, and what can be asked of it without a key.
//
// A table is constant-initialised and never destroyed, so it works before and after main. It serves one function,
// through one form of intercept, from any number of threads. The library copies the names at the first call and
// touches the table only during calls, so the table may live in a library that is unloaded.

#ifndef MEMOIZE_TABLE_H
#define MEMOIZE_TABLE_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "detail/base.h"

typedef struct MEMOIZE_ALIGNED memoize_table {
  memoize_address view;   // the flat array that detail/probe.h reads
  memoize_size counters;  // where this table's grant is in each thread's array; past its end until first use
  void* state;
  const char* name;
  const char* signature;
  const char* file;
  int line;
  unsigned options;
  memoize_word capacity;
  const struct memoize_lasting* lasting;  // read only with MEMOIZE_PERSIST or MEMOIZE_SHARED
  const struct memoize_need* needs;       // read only with MEMOIZE_GUARDED
} memoize_table;

// The options of a table, joined with |. They are the clauses of the same names. Give at most one policy.
#define MEMOIZE_LRU 1U
#define MEMOIZE_FIFO 2U
#define MEMOIZE_LFU 3U
#define MEMOIZE_PLRU 4U
#define MEMOIZE_PLFU 5U
#define MEMOIZE_POLICY_BITS 15U
#define MEMOIZE_ALWAYS 16U
#define MEMOIZE_DIGEST 32U
#define MEMOIZE_PERSIST 64U  // these two need MEMOIZE_TABLE_INIT_LASTING
#define MEMOIZE_SHARED 128U
// These two are no clauses: see guards.h.
#define MEMOIZE_GUARDED 256U
#define MEMOIZE_GUARDED_IN_ALL_THREADS 768U

// A `capacity` of 0 leaves the number of entries to the memory budget.
#define MEMOIZE_TABLE_INIT_NEEDING(name, signature, file, line, options, capacity, lasting, needs)                  \
  {0,       __SIZE_MAX__, MEMOIZE_NULL, name, signature, file, line, options, MEMOIZE_CAST(memoize_word, capacity), \
   lasting, needs}
#define MEMOIZE_TABLE_INIT_LASTING(name, signature, file, line, options, capacity, lasting) \
  MEMOIZE_TABLE_INIT_NEEDING(name, signature, file, line, options, capacity, lasting, MEMOIZE_NULL)
#define MEMOIZE_TABLE_INIT_WITH(name, signature, file, line, options, capacity) \
  MEMOIZE_TABLE_INIT_LASTING(name, signature, file, line, options, capacity, MEMOIZE_NULL)
#define MEMOIZE_TABLE_INIT(name, signature, file, line) MEMOIZE_TABLE_INIT_WITH(name, signature, file, line, 0, 0)

// Counts a call that goes straight to the original.
MEMOIZE_API void memoize_bypass(memoize_table* table) MEMOIZE_NOTHROW;

// Whether a pointer is null, or all its bytes lie in pages that are or have been readable and AddressSanitizer has
// poisoned none. A pointer that a call does not follow may never have been set. False for MEMOIZE_MAX_PART_BYTES or
// more.
MEMOIZE_API int memoize_can_read(memoize_address address, memoize_size bytes) MEMOIZE_NOTHROW;
#define MEMOIZE_CAN_READ(pointer, bytes) \
  memoize_can_read(MEMOIZE_REINTERPRET(memoize_address, pointer), MEMOIZE_CAST(memoize_size, bytes))

// The same for one byte.
MEMOIZE_API int memoize_is_readable(memoize_address address) MEMOIZE_NOTHROW;
#define MEMOIZE_READABLE(...) memoize_is_readable(MEMOIZE_REINTERPRET(memoize_address, (__VA_ARGS__)))

// True only if the program has no other thread now. It may stay false for some calls after the last one has ended.
MEMOIZE_API int memoize_is_alone(void) MEMOIZE_NOTHROW;

// True only if neither the program nor a library that was loaded by the first call refers to signgam, which lgamma sets
// and a hit does not. False in a statically linked program, where that cannot be told.
MEMOIZE_API int memoize_signgam_is_unread(void) MEMOIZE_NOTHROW;

// Whether the static initialisers of this executable or shared library have finished. Until then, a constant that
// code computes may still be zero. Each module has its own count, so one that is loaded later waits for its own.
#ifdef __cplusplus
extern "C" {
#endif
extern __attribute__((__visibility__("hidden"))) unsigned char memoize_startup_steps_left;
#ifdef __cplusplus
}
#endif
#define MEMOIZE_STARTUP_IS_OVER() MEMOIZE_LIKELY(__atomic_load_n(&memoize_startup_steps_left, __ATOMIC_ACQUIRE) == 0)

// Whether two ranges of bytes share one. A null or empty range shares none.
MEMOIZE_INLINE int memoize_overlap(const void* a, memoize_size a_bytes, const void* b, memoize_size b_bytes) {
  const memoize_address x = MEMOIZE_REINTERPRET(memoize_address, a);
  const memoize_address y = MEMOIZE_REINTERPRET(memoize_address, b);
  return x < y + b_bytes && y < x + a_bytes && x && y && a_bytes && b_bytes;
}

#endif
