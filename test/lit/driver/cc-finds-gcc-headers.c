// Headers that come with GCC, and that Clang does not have, can be used in a file with marks.
// RUN: memoize-cc %gcc -Wall -Werror -fopenmp %s -o %t && %counts %t | FileCheck %s
#include <omp.h>
#include <stdatomic.h>

static atomic_int started;

// CHECK: sum hits=1 misses=1
#pragma memoize
static long sum(int n) {
  long total = 0;
#pragma omp parallel for reduction(+ : total)
  for (int i = 0; i < n; ++i) total += i;
  return total;
}

int main(void) { return atomic_load(&started) || omp_get_max_threads() < 1 || sum(100) != sum(100); }
