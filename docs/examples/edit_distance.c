/* The Levenshtein distance, written as its recurrence. The mark turns exponential time into polynomial time. */
#include <stdio.h>
#include <string.h>

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

#pragma memoize in(a[n], b[m])
static size_t distance(const char* a, size_t n, const char* b, size_t m) {
  if (n == 0) return m;
  if (m == 0) return n;
  const size_t replace = distance(a, n - 1, b, m - 1) + (a[n - 1] != b[m - 1]);
  const size_t erase = distance(a, n - 1, b, m) + 1;
  const size_t insert = distance(a, n, b, m - 1) + 1;
  return least(replace, least(erase, insert));
}

int main(int argc, char** argv) {
  if (argc != 3) {
    fprintf(stderr, "usage: %s WORD WORD\n", argv[0]);
    return 2;
  }
  printf("distance: %zu\n", distance(argv[1], strlen(argv[1]), argv[2], strlen(argv[2])));
  return 0;
}
