// An effect in a branch gets a guard, wherever the branch is written. No effect is lost, and the other calls hit.
// RUN: %same_c %s -lm | FileCheck %s
// RUN: %same_c -std=c11 -O0 %s -lm | FileCheck %s

#include <errno.h>
#include <stdio.h>

static int failures;
static void (*handler)(int);
static void complain(int x) { printf("complaint %d\n", x); }
static int noisy(int x) { return printf("noisy %d\n", x); }

#define CHECK(x) \
  if ((x) < 0) complain(x)
#define FAIL(code)  \
  do {              \
    errno = (code); \
    return -1;      \
  } while (0)
#define REQUIRE(test)        \
  do {                       \
    if (!(test)) FAIL(EDOM); \
  } while (0)
#define SHOWN(value) ((void)sizeof #value, (value))
#define NAMED(value) (#value[0] + #value[sizeof #value - 2] + (int)sizeof #value + (value))

// CHECK: after_early_return hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int after_early_return(int x) {
  if (x >= 0) return x * 2;
  ++failures;
  return 0;
}

// CHECK: at_label hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int at_label(int x) {
  int result = 0;
  if (x < 0) goto failed;
  result = x + 1;
done:
  return result;
failed:
  complain(x);
  goto done;
}

// CHECK: by_handler hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int by_handler(int x) {
  if (x < 0) {
    int twice = 2 * x;
    handler(twice);
  }
  return x;
}

// CHECK: in_argument hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int in_argument(int x) { return x > 0 ? x : NAMED(x < 0 ? noisy(x) : 1); }

// CHECK: in_case hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int in_case(int x) {
  switch (x) {
    case 3: return 9;
    case 4: x += 2; break;
    default: complain(x); x = 0;
  }
  return x;
}

// CHECK: in_loop hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int in_loop(int x) {
  int sum = 0;
  for (int i = 0; i < 5; ++i) {
    if (i + x >= 0) {
      sum += i;
      continue;
    }
    complain(i);
  }
  return sum;
}

// CHECK: in_macro hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int in_macro(int x) {
  CHECK(x);
  return x * x;
}

// CHECK: in_nested_macro hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int in_nested_macro(int x) {
  REQUIRE(x >= 0);
  return x * x;
}

// CHECK: in_operand hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int in_operand(int x) { return x >= 0 || noisy(x); }

// A call around one that meets a guard is not stored either.
// CHECK: outer hits=2 misses=4 bypassed=0 unstored=3
static int inner(int x) { return x < 0 ? noisy(x) : x; }
#pragma memoize
int outer(int x) { return inner(x) + 1; }

// What is read only after a guard is no part of the key.
// CHECK: reads_after_guard hits=2 misses=4 bypassed=0 unstored=3
static int round_number;
#pragma memoize
int reads_after_guard(int x) {
  if (x < 0) complain(round_number);
  return x;
}

// CHECK: with_output hits=2 misses=4 bypassed=0 unstored=3
#pragma memoize
int with_output(int x, double* half) {
  if (x < 0) {
    *half = 0;
    FAIL(ERANGE);
  }
  *half = x / 2.0;
  return 0;
}

int main(void) {
  int (*const all[])(int) = {after_early_return, at_label,        by_handler, in_argument, in_case,          in_loop,
                             in_macro,           in_nested_macro, in_operand, outer,       reads_after_guard};
  handler = complain;
  for (round_number = 0; round_number < 6; ++round_number) {
    const int x = round_number % 2 == 0 ? 3 : -3;
    double half = 7;
    for (unsigned i = 0; i < sizeof all / sizeof *all; ++i) {
      errno = 0;
      const int result = all[i](x);
      printf("%d %d %d\n", result, errno, failures);
    }
    errno = 0;
    const int status = with_output(x, &half);
    printf("%d %g %d\n", status, half, errno);
  }
  return SHOWN(0);
}
