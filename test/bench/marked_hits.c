// marked_hits CALLS: prints the nanoseconds for each hit on one of 1,000 small keys, at best of 20 rounds.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#pragma memoize always
static unsigned long scramble(unsigned long key) { return key * 0x9E3779B97F4A7C15U >> 7; }

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

int main(int argc, char** argv) {
  const unsigned long calls = argc > 1 ? strtoul(argv[1], NULL, 10) / 20 : 1;
  unsigned long sum = 0;
  double best = 1e18;
  for (int round = 0; round < 20; ++round) {
    const double start = now();
    for (unsigned long i = 0; i < calls; ++i) sum += scramble(i % 1000);
    const double taken = now() - start;
    if (taken < best) best = taken;
  }
  printf("%g\n", best / (double)calls);
  return sum == 0;
}
