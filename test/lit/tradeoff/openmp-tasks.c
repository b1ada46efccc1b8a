// Tasks that wait for each other's results neither deadlock nor compute one twice.
// RUN: memoize-cc %gcc -O1 -fopenmp %s -o %t && env OMP_NUM_THREADS=4 %counts %t | FileCheck %s
#include <stdio.h>

#pragma memoize assume_pure
static long fib(int n) {
  long a, b;
  if (n < 2) return n;
#pragma omp task shared(a)
  a = fib(n - 1);
#pragma omp task shared(b)
  b = fib(n - 2);
#pragma omp taskwait
  return a + b;
}

// CHECK: 233
// CHECK: fib hits=11 misses=14
int main(void) {
#pragma omp parallel
#pragma omp single
  printf("%ld\n", fib(13));
}
