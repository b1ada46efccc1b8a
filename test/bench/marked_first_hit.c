// usage: first_hit BYTES FIRST END. Makes incompressible results of BYTES each, and prints the time of the first call.

#include <memoize/memoize.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#pragma memoize persist out(words[count])
static void fill(unsigned long seed, unsigned long* words, unsigned long count) {
  for (unsigned long i = 0; i < count; ++i) words[i] = seed = (seed ^ seed >> 29) * 0xBF58476D1CE4E5B9UL + 1;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const unsigned long count = strtoul(argv[1], NULL, 10) / sizeof(unsigned long);
  const unsigned long first = strtoul(argv[2], NULL, 10), end = strtoul(argv[3], NULL, 10);
  unsigned long* const words = calloc(count, sizeof *words);
  const double start = now();
  fill(first, words, count);
  fprintf(stderr, "%.9f\n", now() - start);
  for (unsigned long seed = first + 1; seed < end; ++seed) fill(seed, words, count);
  free(words);
  // A single call is there to be a hit.
  return end == first + 1 && memoize_get_statistics("fill").hits != 1;
}
