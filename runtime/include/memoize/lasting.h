// Results that outlive the process. docs/persist.md describes them.
//
//   static const memoize_lasting lasting = MEMOIZE_LASTING("solver, revision 7", 0);
//   static memoize_table table = MEMOIZE_TABLE_INIT_LASTING("f", "", __FILE__, __LINE__, MEMOIZE_PERSIST, 0, &lasting);
//
// Two tables exchange results if their names, signatures, fingerprints and builds are equal. Only a program that has a
// memoize_lasting links the code that saves and shares.

#ifndef MEMOIZE_LASTING_H
#define MEMOIZE_LASTING_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "table.h"

typedef struct MEMOIZE_ALIGNED memoize_lasting {
  const char* fingerprint;  // must change whenever a result could; null keeps nothing
  const char* build;        // null if the results are the same with any compiler, C library and processor
  memoize_size min_hits;
  void* (*open)(const memoize_table* table);
} memoize_lasting;

#define MEMOIZE_MOST_MIN_HITS 65535

#define MEMOIZE_LASTING(fingerprint, min_hits) \
  {fingerprint, MEMOIZE_BUILD, MEMOIZE_CAST(unsigned, min_hits), memoize_open_lasting}
#define MEMOIZE_LASTING_ANYWHERE(fingerprint, min_hits) \
  {fingerprint, MEMOIZE_NULL, MEMOIZE_CAST(unsigned, min_hits), memoize_open_lasting}

// What the compiler says of itself, its target and its arithmetic. Saved results depend on this text, so it is frozen.
#define MEMOIZE_BUILD                                                                                                 \
  __VERSION__ MEMOIZE_TEXT((__x86_64__, __aarch64__, __SIZEOF_POINTER__, __LDBL_MANT_DIG__, __CHAR_UNSIGNED__,        \
                            __STRICT_ANSI__, __OPTIMIZE__, __OPTIMIZE_SIZE__, _OPENMP, __FLT_EVAL_METHOD__,           \
                            __FAST_MATH__, __FINITE_MATH_ONLY__, __ASSOCIATIVE_MATH__, __RECIPROCAL_MATH__,           \
                            __NO_SIGNED_ZEROS__, __ROUNDING_MATH__, __GCC_IEC_559, __GCC_IEC_559_COMPLEX, __SSE4_1__, \
                            __AVX__, __AVX2__, __AVX512F__, __FMA__, __FMA4__, __ARM_FEATURE_FMA))
#define MEMOIZE_TEXT(list) MEMOIZE_SPELL(list)
#define MEMOIZE_SPELL(list) #list

// Saves what `persist` functions have computed so far, and sends what `shared` ones have. Any thread may call it.
// Returns 0, or -1 if something could not be written since the last call.
MEMOIZE_API int memoize_save(void) MEMOIZE_NOTHROW;

// For the library.
MEMOIZE_API void* memoize_open_lasting(const memoize_table* table) MEMOIZE_NOTHROW;

#endif
