// A call as bytes: what the C++ codecs and the C parts are both built on.
//
//   begin, then touch / append / borrow / snapshot, then find.
//   A hit:  read the value, then end.
//   Else:   run the original, then resume, append the value and commit.
//
// A memoize_call belongs to the calling thread. No pointer to it is kept while the original runs, only the ticket, so
// the library may discard a call that it takes for abandoned. A failed allocation is remembered in the call and turns
// it into one that bypasses or does not store; no step reports it.

#ifndef MEMOIZE_DETAIL_ENGINE_H
#define MEMOIZE_DETAIL_ENGINE_H

#include "../table.h"

// The free room in the call's buffer. The rest of the call is private to the library.
typedef struct MEMOIZE_ALIGNED memoize_call {
  unsigned char* next;
  unsigned char* end;
} memoize_call;

typedef struct MEMOIZE_ALIGNED memoize_value {
  const unsigned char* next;  // null unless the call is a hit
  const unsigned char* end;
} memoize_value;

// Shorter runs of bytes are cheaper to copy than to hash and compare on their own.
#define MEMOIZE_BORROW_BYTES 256U

// Returns null if the call bypasses the table. Call it from the frame that calls the original.
MEMOIZE_API memoize_call* memoize_begin(memoize_table* table, memoize_ticket* ticket) MEMOIZE_NOTHROW;

// Declares memory of the part numbered `part`, for the overlap check.
MEMOIZE_API void memoize_touch(memoize_call* call, unsigned part, int is_output, const void* data,
                               memoize_size bytes) MEMOIZE_NOTHROW;

// Before find, makes the call bypass the table. After resume, makes it store nothing.
MEMOIZE_API void memoize_refuse(memoize_call* call) MEMOIZE_NOTHROW;

// For a null result that should have been an allocation: refuses if it may be due to a lack of memory.
MEMOIZE_API void memoize_refuse_if_exhausted(memoize_call* call) MEMOIZE_NOTHROW;

MEMOIZE_API void memoize_grow_and_append(memoize_call* call, const void* data, memoize_size bytes) MEMOIZE_NOTHROW;

// Copies bytes to the key or, after resume, to the value.
MEMOIZE_INLINE void memoize_append(memoize_call* call, const void* data, memoize_size bytes) {
  unsigned char* const next = call->next;
  if (MEMOIZE_UNLIKELY(bytes > MEMOIZE_CAST(memoize_size, call->end - next))) {
    memoize_grow_and_append(call, data, bytes);
  } else if (bytes) {
    call->next = next + bytes;
    __builtin_memcpy(next, data, bytes);
  }
}

// Adds bytes to the key without copying them. They must stay as they are until find returns.
MEMOIZE_API void memoize_borrow(memoize_call* call, const void* data, memoize_size bytes) MEMOIZE_NOTHROW;

// Prefixes whatever is added between the two with its length, as one memoize_word.
MEMOIZE_API memoize_size memoize_open_length(memoize_call* call) MEMOIZE_NOTHROW;
MEMOIZE_API void memoize_close_length(memoize_call* call, memoize_size mark) MEMOIZE_NOTHROW;

// Notes the present contents of `count` scalars that the original may leave unwritten. The value must start with the
// same scalars in the same order. In the value that find returns, those it would leave have their present contents.
MEMOIZE_API void memoize_snapshot(memoize_call* call, const void* data, memoize_size scalar,
                                  memoize_size count) MEMOIZE_NOTHROW;

// The value stays valid until end.
MEMOIZE_API memoize_value memoize_find(memoize_call* call) MEMOIZE_NOTHROW;

// Returns null if there is nothing to store.
MEMOIZE_API memoize_call* memoize_resume(memoize_ticket ticket) MEMOIZE_NOTHROW;

// Stores the value, or under MEMOIZE_VERIFY compares it, and ends the call.
MEMOIZE_API void memoize_commit(memoize_call* call) MEMOIZE_NOTHROW;

// Ends a call at any stage. Does nothing if it has ended.
MEMOIZE_API void memoize_end(memoize_ticket ticket) MEMOIZE_NOTHROW;

// Copies those of `count` scalars that differ.
MEMOIZE_API void memoize_update(void* to, const void* from, memoize_size scalar, memoize_size count) MEMOIZE_NOTHROW;

// Reports that a memoize_read did not take what its memoize_write gave, and aborts.
MEMOIZE_API __attribute__((__noreturn__)) void memoize_codec_mismatch(void) MEMOIZE_NOTHROW;

#endif
