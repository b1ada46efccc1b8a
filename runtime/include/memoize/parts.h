// The general form of a C intercept: a call described as a list of parts.
//
//   const memoize_part parts[] = {MEMOIZE_IN(x, n, MEMOIZE_DENSE), MEMOIZE_RESULT(double, MEMOIZE_DENSE)};
//   memoize_ticket ticket;
//   double result;
//   if (memoize_lookup(&table, &ticket, parts, 2, &result)) return result;
//   result = original_sum(x, n);
//   memoize_store(ticket, &result);
//   return result;
//
// A part's nullness and count are in the key whatever its role. A call bypasses the table if a count is negative or
// absurd, or if an output overlaps another part.

#ifndef MEMOIZE_PARTS_H
#define MEMOIZE_PARTS_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "detail/grant.h"
#include "table.h"
#include "types.h"

enum memoize_role {
  MEMOIZE_ROLE_IN,
  MEMOIZE_ROLE_OUT,  // written in full before it is read
  MEMOIZE_ROLE_INOUT,
  MEMOIZE_ROLE_MAYBE_OUT,  // never read; each scalar is written whole or left alone
  MEMOIZE_ROLE_STRING,
  MEMOIZE_ROLE_NULLNESS,
  MEMOIZE_ROLE_RESULT,
  MEMOIZE_ROLE_MALLOC_RESULT,
  MEMOIZE_ROLE_MALLOC_STRING_RESULT,
  MEMOIZE_ROLE_STATE,
  MEMOIZE_ROLE_COUNTER
};

typedef struct MEMOIZE_ALIGNED memoize_part {
  const void* data;
  memoize_word count;
  memoize_size size;  // of one element
  const memoize_type* type;
  unsigned char scalar, role;
} memoize_part;

#define MEMOIZE_PART(role, pointer, count, type)                 \
  {pointer,                                                      \
   MEMOIZE_CAST(memoize_word, count),                            \
   sizeof *(pointer),                                            \
   type,                                                         \
   MEMOIZE_CAST(unsigned char, MEMOIZE_SCALAR_SIZE(*(pointer))), \
   role}

// `count` elements at `pointer`, which may be null. `type` is MEMOIZE_DENSE or points at a description.
#define MEMOIZE_IN(pointer, count, type) MEMOIZE_PART(MEMOIZE_ROLE_IN, pointer, count, type)
#define MEMOIZE_OUT(pointer, count, type) MEMOIZE_PART(MEMOIZE_ROLE_OUT, pointer, count, type)
#define MEMOIZE_INOUT(pointer, count, type) MEMOIZE_PART(MEMOIZE_ROLE_INOUT, pointer, count, type)
#define MEMOIZE_MAYBE_OUT(pointer, count, type) MEMOIZE_PART(MEMOIZE_ROLE_MAYBE_OUT, pointer, count, type)

// An input that ends at its first zero character, of any width.
#define MEMOIZE_STRING(pointer) MEMOIZE_PART(MEMOIZE_ROLE_STRING, pointer, 0, MEMOIZE_DENSE)

// Only whether the pointer is null.
#define MEMOIZE_NULLNESS(pointer) {pointer, 0, 1, MEMOIZE_DENSE, 1, MEMOIZE_ROLE_NULLNESS}

// The contents of a memoize_state: see guards.h.
#define MEMOIZE_CONTENTS(state) {state, 0, 1, MEMOIZE_DENSE, 1, MEMOIZE_ROLE_STATE}

// An object that the intercept itself adds to. It is in neither key nor value, and no other part may overlap it.
#define MEMOIZE_COUNTER(pointer) MEMOIZE_PART(MEMOIZE_ROLE_COUNTER, pointer, 1, MEMOIZE_DENSE)

// At most one of these: a value of type T; a pointer replayed as the same address; null or one T from malloc; null
// or a string of char from malloc.
#define MEMOIZE_RESULT(T, type) {MEMOIZE_NULL, 1, sizeof(T), type, 1, MEMOIZE_ROLE_RESULT}
#define MEMOIZE_ADDRESS_RESULT MEMOIZE_RESULT(void*, MEMOIZE_DENSE)
#define MEMOIZE_MALLOC_RESULT(T, type) {MEMOIZE_NULL, 1, sizeof(T), type, 1, MEMOIZE_ROLE_MALLOC_RESULT}
#define MEMOIZE_MALLOC_STRING_RESULT {MEMOIZE_NULL, 1, 1, MEMOIZE_DENSE, 1, MEMOIZE_ROLE_MALLOC_STRING_RESULT}

// On a hit, writes the outputs and *result and returns 1. Otherwise keeps a copy of the key and of the list, and
// sets *ticket. Call it from the frame that calls the original. `result` is null if no part is a result.
MEMOIZE_API int memoize_lookup(memoize_table* table, memoize_ticket* ticket, const memoize_part* parts,
                               memoize_size count, void* result) MEMOIZE_NOTHROW;

// Call this, on the same thread, when the original has returned.
MEMOIZE_API void memoize_store(memoize_ticket ticket, const void* result) MEMOIZE_NOTHROW;

#endif
