// Goes through memoize-rewrite.

#include "subjects.h"

#pragma memoize
static uint64_t c_few(uint64_t x) { return slowScramble(x); }

#pragma memoize
static uint64_t c_many(uint64_t x) { return slowScramble(x); }

#pragma memoize always
static uint64_t c_new(uint64_t x) { return scramble(x); }

#define LOOP(function)                                           \
  uint64_t function##_keys(const uint64_t* keys, size_t count) { \
    uint64_t sum = 0;                                            \
    for (size_t i = 0; i < count; ++i) sum += function(keys[i]); \
    return sum;                                                  \
  }

LOOP(c_few)
LOOP(c_many)
LOOP(c_new)
