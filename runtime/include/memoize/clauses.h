// What the `range` and `round` clauses become. Nothing here needs the math library.

#ifndef MEMOIZE_CLAUSES_H
#define MEMOIZE_CLAUSES_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "detail/base.h"

#ifdef __cplusplus
#define MEMOIZE_CONSTEXPR constexpr
#else
#define MEMOIZE_CONSTEXPR MEMOIZE_INLINE
#endif

// Gives its argument. Clang would otherwise run arithmetic ahead of the test that keeps it from raising an exception.
#ifdef __clang__
MEMOIZE_INLINE double memoize_hold_back(double x) {
#if defined(__SSE2_MATH__)
  __asm__ volatile("" : "+x"(x));
#else
  __asm__ volatile("" : "+m"(x));
#endif
  return x;
}
#endif
#if !defined(__clang__)
#define MEMOIZE_ONLY_NOW(x) (x)
#elif defined(__cplusplus)
#define MEMOIZE_ONLY_NOW(x) (__builtin_is_constant_evaluated() ? (x) : memoize_hold_back(x))
#else
#define MEMOIZE_ONLY_NOW(x) memoize_hold_back(x)
#endif

// Doubles compare alike whatever the types and signs were. A call that they misjudge still gets the right answer.
MEMOIZE_CONSTEXPR int memoize_within(double x, double low, double high) {
  if (__builtin_isnan(x)) return 0;
  x = MEMOIZE_ONLY_NOW(x);
  return low <= x && x <= high;
}
#define MEMOIZE_WITHIN(x, low, high) \
  memoize_within(MEMOIZE_CAST(double, x), MEMOIZE_CAST(double, low), MEMOIZE_CAST(double, high))

// False for a NaN, for a step that is not positive or could overflow, and where multiples are denser than doubles.
MEMOIZE_CONSTEXPR int memoize_can_round(double x, double step) {
  const double most_steps = 4503599627370496.0;
  if (__builtin_isnan(x) || __builtin_isnan(step)) return 0;
  x = __builtin_fabs(MEMOIZE_ONLY_NOW(x));
  step = MEMOIZE_ONLY_NOW(step);
  if (step <= 0 || step > __DBL_MAX__ - x) return 0;
  // The quotient is not taken before it is known not to overflow.
  if (step < 1 && x >= MEMOIZE_ONLY_NOW(step) * most_steps) return 0;
  return MEMOIZE_ONLY_NOW(x) / step < most_steps;
}

// As round(x / step) * step, but never -0.
MEMOIZE_CONSTEXPR double memoize_round_real(double x, double step) {
  const double steps = MEMOIZE_ONLY_NOW(x) / step;
  const __INT64_TYPE__ whole = MEMOIZE_CAST(__INT64_TYPE__, steps);
  const double rest = steps - MEMOIZE_CAST(double, whole);
  return MEMOIZE_CAST(double, whole + (rest >= 0.5) - (rest <= -0.5)) * step;
}

// Takes and returns an integer of `bytes` bytes, extended to a word. It rounds towards zero rather than overflow.
MEMOIZE_CONSTEXPR memoize_word memoize_round_whole(memoize_word x, __INT64_TYPE__ step, memoize_size bytes,
                                                   int is_signed) {
  const int negative = is_signed && x >> 63;
  const memoize_word largest = (~MEMOIZE_CAST(memoize_word, 0) >> (64 - 8 * bytes) >> is_signed) + (negative ? 1 : 0);
  const memoize_word unit = step > 0 ? MEMOIZE_CAST(memoize_word, step) : 1;
  const memoize_word size = negative ? 0 - x : x;
  const memoize_word below = size - size % unit;
  const memoize_word nearest = size % unit >= unit - size % unit && unit <= largest - below ? below + unit : below;
  return negative ? 0 - nearest : nearest;
}

// The multiple of `step` that is nearest to `x`, in the type of `x`. A half goes away from zero.
#ifdef __cplusplus
extern "C++" template <class T, class Step>
constexpr T memoize_round(T x, Step step) {
  static_assert(sizeof(T) <= 8 || static_cast<T>(1) / 2 > 0, "memoize: 'round' takes integers of at most 64 bits");
  if (static_cast<T>(1) / 2 > 0) {
    return memoize_can_round(static_cast<double>(x), static_cast<double>(step))
               ? static_cast<T>(memoize_round_real(static_cast<double>(x), static_cast<double>(step)))
               : x;
  }
  return static_cast<T>(memoize_round_whole(static_cast<memoize_word>(x), static_cast<__INT64_TYPE__>(step),
                                            sizeof(T) < 8 ? sizeof(T) : 8, static_cast<T>(-1) < static_cast<T>(1)));
}
#define MEMOIZE_ROUND(x, step) memoize_round(x, step)
#else
// Each plus keeps -Wbad-function-cast quiet.
#define MEMOIZE_ROUND(x, step)                                                                                       \
  __builtin_choose_expr(MEMOIZE_TYPE_CLASS(x) == MEMOIZE_TYPE_CLASS((double)0),                                      \
                        memoize_can_round((double)+(x), (double)+(step))                                             \
                            ? (__typeof__(x))+memoize_round_real((double)+(x), (double)+(step))                      \
                            : (x),                                                                                   \
                        (__typeof__(x))+memoize_round_whole((memoize_word)(x), (__INT64_TYPE__) + (step), sizeof(x), \
                                                            (__typeof__(x))-1 < (__typeof__(x))1))
#endif

#endif
