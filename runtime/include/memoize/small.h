// The small form of a C intercept: a key and a value of fixed size, with the hit path inline.
//
//   MEMOIZE_SMALL(call, sizeof n, sizeof(long));
//   long result;
//   MEMOIZE_SMALL_KEY(call, &n);
//   if (MEMOIZE_SMALL_FIND(call, &table)) {
//     MEMOIZE_SMALL_LOAD(call, &result);
//     return result;
//   }
//   result = original_fib(n);
//   MEMOIZE_SMALL_SAVE(call, &result);
//   MEMOIZE_SMALL_STORE(call, &table);
//   return result;
//
// Objects are taken as their bytes, so they must have no padding. Every pointer may be null. The sizes declared must
// cover all that is added, and outputs are loaded in the order in which they are saved.

#ifndef MEMOIZE_SMALL_H
#define MEMOIZE_SMALL_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "detail/pack.h"
#include "detail/probe.h"

#define MEMOIZE_SMALL_KEY_BYTES 128U
#define MEMOIZE_SMALL_VALUE_BYTES 64U

// `words` is the key followed by room for the value. The lookup fills that room on a hit and zeroes it otherwise.
// Call it from the frame that calls the original, or a small one below: that is how a longjmp is recognised.
MEMOIZE_API memoize_ticket memoize_small_lookup(memoize_table* table, memoize_word* words, unsigned key_words,
                                                unsigned value_words) MEMOIZE_NOTHROW;
MEMOIZE_API void memoize_small_store(memoize_table* table, const memoize_word* words, unsigned key_words,
                                     unsigned value_words, memoize_ticket ticket) MEMOIZE_NOTHROW;

// The library is shown `words` alone, so that the compiler can keep all else in registers.
MEMOIZE_INLINE int memoize_small_find(memoize_table* table, const memoize_word* key, unsigned key_words,
                                      memoize_word* value, unsigned value_words, memoize_word* words,
                                      memoize_ticket* ticket, memoize_size* at) {
  *at = 0;
  *ticket = MEMOIZE_PROBE(table, key, key_words, value, value_words);
  if (*ticket == MEMOIZE_TICKET_HIT) return 1;
  if (*ticket == MEMOIZE_TICKET_SKIP) {
    __builtin_memset(words + key_words, 0, value_words * sizeof *words);
    return 0;
  }
  memoize_copy_words(words, key, key_words);
  *ticket = memoize_small_lookup(table, words, key_words, value_words);
  if (*ticket != MEMOIZE_TICKET_HIT) return 0;
  memoize_copy_words(value, words + key_words, value_words);
  return 1;
}

MEMOIZE_INLINE memoize_size memoize_small_save(memoize_word* words, unsigned key_words, memoize_size at,
                                               const void* from, memoize_size bytes) {
  return memoize_pack(words + key_words, at, from, bytes);
}

// Declares the call's variables, whose names are `call` followed by an underscore and a word.
#define MEMOIZE_SMALL(call, key_bytes, value_bytes)                                                            \
  enum { call##_keys = ((key_bytes) + 7) / 8 + !(key_bytes), call##_values = ((value_bytes) + 7) / 8 };        \
  memoize_word call##_key[(key_bytes) < MEMOIZE_SMALL_KEY_BYTES + 1 ? call##_keys : -1] = {0};                 \
  memoize_word                                                                                                 \
      call##_value[(value_bytes) < MEMOIZE_SMALL_VALUE_BYTES + 1 ? call##_values + (call##_values == 0) : -1]; \
  memoize_word call##_words[call##_keys + call##_values];                                                      \
  memoize_ticket call##_ticket = MEMOIZE_TICKET_SKIP;                                                          \
  memoize_size call##_at = 0

// Adds *pointer to the key: sizeof *pointer bytes. A pointer that may be null needs its nullness added too.
#define MEMOIZE_SMALL_KEY(call, pointer) (call##_at = memoize_pack(call##_key, call##_at, pointer, sizeof *(pointer)))

// Adds one byte to the key.
#define MEMOIZE_SMALL_NULLNESS(call, pointer) (call##_at = memoize_pack_nullness(call##_key, call##_at, pointer))

// True on a hit.
#define MEMOIZE_SMALL_FIND(call, table)                                                                         \
  memoize_small_find(table, call##_key, call##_keys, call##_value, call##_values, call##_words, &call##_ticket, \
                     &call##_at)

// After a hit: writes the next output. UPDATE is for a scalar that is also an input, and writes it only if it changes.
#define MEMOIZE_SMALL_LOAD(call, pointer) \
  (call##_at = memoize_unpack(call##_value, call##_at, pointer, sizeof *(pointer), 0))
#define MEMOIZE_SMALL_UPDATE(call, pointer) \
  (call##_at = memoize_unpack(call##_value, call##_at, pointer, sizeof *(pointer), 1))

// After the original: adds the next output to the value, and then stores it.
#define MEMOIZE_SMALL_SAVE(call, pointer) \
  (call##_at = memoize_small_save(call##_words, call##_keys, call##_at, pointer, sizeof *(pointer)))
#define MEMOIZE_SMALL_STORE(call, table) \
  (call##_ticket ? memoize_small_store(table, call##_words, call##_keys, call##_values, call##_ticket) : (void)0)

#endif
