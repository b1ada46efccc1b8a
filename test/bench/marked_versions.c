// marked_versions: prints the nanoseconds for each step of some loops, at best of 25 rounds in which they take turns.
#include <errno.h>
#include <stdio.h>
#include <time.h>

enum { Size = 24576, Steps = 1 << 21, Rounds = 25 };

static double versioned[Size];  // 192 KB
static double unmarked[Size];

#pragma memoize always
static double reads_none(unsigned long key) { return (double)key * 0.5; }

#pragma memoize always
static double reads_table(unsigned long key) { return versioned[key] * 0.5; }

#define NOT_INLINED __attribute__((noinline))

NOT_INLINED static double with_guard(long x) {
  if (x < 0) {
    errno = EDOM;
    return 0;
  }
  return (double)x * 0.25;
}

NOT_INLINED static double without_guard(long x) {
  if (x < 0) {
    errno = ERANGE;
    return 0;
  }
  return (double)x * 0.25;
}

#pragma memoize always
static double needs_guard(long x) { return with_guard(x); }

NOT_INLINED static void set_versioned(unsigned long i, double value) { versioned[i] = value; }
NOT_INLINED static void set_unmarked(unsigned long i, double value) { unmarked[i] = value; }

#define LOOP(name, step)                              \
  NOT_INLINED static double name(void) {              \
    double sum = 0;                                   \
    for (unsigned long i = 0; i < Steps; ++i) (step); \
    return sum;                                       \
  }

LOOP(hit_none, sum += reads_none(i % 1000))
LOOP(hit_table, sum += reads_table(i % 1000))
LOOP(call_without_guard, sum += without_guard((long)i))
LOOP(call_with_guard, sum += with_guard((long)i))
LOOP(call_set_unmarked, set_unmarked(i % Size, 1))
LOOP(call_set_versioned, set_versioned(i % Size, 1))

// A write within a macro's definition could not be marked.
NOT_INLINED static double write_unmarked(void) {
  for (unsigned long i = 0; i < Steps; ++i) unmarked[i % Size] += 1;
  return 0;
}

NOT_INLINED static double write_versioned(void) {
  for (unsigned long i = 0; i < Steps; ++i) versioned[i % Size] += 1;
  return 0;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

int main(int argc, char** argv) {
  double (*const loops[])(void) = {hit_none,       hit_table,       call_without_guard, call_with_guard,
                                   write_unmarked, write_versioned, call_set_unmarked,  call_set_versioned};
  enum { Count = sizeof loops / sizeof *loops };
  double best[Count] = {0};
  double sum = needs_guard(argc) + with_guard(-argc) + without_guard(-argc);
  for (int round = 0; round < Rounds; ++round) {
    for (int i = 0; i < Count; ++i) {
      const double start = now();
      sum += loops[i]();
      const double taken = now() - start;
      if (round == 0 || taken < best[i]) best[i] = taken;
    }
  }
  for (int i = 0; i < Count; ++i) printf("%g\n", best[i] / Steps);
  return argv == NULL || sum + unmarked[argc] == 0;
}
