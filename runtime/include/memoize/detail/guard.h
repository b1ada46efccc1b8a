// A guard keeps the calls around it from being stored.

#ifndef MEMOIZE_DETAIL_GUARD_H
#define MEMOIZE_DETAIL_GUARD_H

#include "base.h"

// No call that is being computed on this thread is stored, if its table is MEMOIZE_GUARDED. Nor is one on any thread,
// if its table is MEMOIZE_GUARDED_IN_ALL_THREADS. `effect` is a string literal, for the statistics.
MEMOIZE_API __attribute__((__leaf__)) void memoize_guard(const char* effect) MEMOIZE_NOTHROW;

#ifdef __cplusplus
#define MEMOIZE_GUARD(effect) (__builtin_is_constant_evaluated() ? void() : ::memoize_guard(effect))
#else
#define MEMOIZE_GUARD(effect) memoize_guard(effect)
#endif

// The linker may keep any object's copy of an inline function, so one that leads to a guard is never called as such.
#define MEMOIZE_KEEP_GUARDS __attribute__((__always_inline__))

#endif
