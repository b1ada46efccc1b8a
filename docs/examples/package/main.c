#include <stdio.h>

#include "step.h"

/* The callee is in another target. It is checked, and checked again when it changes. */
#pragma memoize
static int length(unsigned long n) { return n == 1 ? 1 : 1 + length(step(n)); }

int main(void) {
  int longest = 0;
  for (unsigned long n = 1; n <= 1000; ++n) {
    const int steps = length(n);
    if (steps > longest) longest = steps;
  }
  printf("longest: %d\n", longest);
  return 0;
}
