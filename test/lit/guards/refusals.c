// An effect is refused if only a loop that runs zero times avoids it. The refusal names no effect that a guard covers.
// RUN: %verdicts %s | FileCheck %s

#include <stdio.h>
#include <stdlib.h>

int total, calls, filled, size;
int table[100];

// CHECK: no_in_each_round: it calls 'puts'
int no_in_each_round(int n) {
  for (int i = 0; i < n; ++i) puts("round");
  return n;
}

// CHECK: no_up_to_global: it calls 'puts'
int no_up_to_global(int n) {
  for (int i = 0; i < size; ++i) puts("round");
  return n;
}

// CHECK: no_on_both_arms: it calls 'puts'
int no_on_both_arms(int n) {
  if (n < 0) {
    puts("below");
  } else {
    puts("above");
  }
  return n;
}

// CHECK: no_names_what_remains: it calls 'rand'
int no_names_what_remains(int n) {
  if (n < 0) puts("below");
  return rand();
}

// CHECK: no_count: the number of elements behind 'p' is not known
int no_count(const int* p, int n) {
  if (n < 0) puts("below");
  return n > 0 ? p[*p] : 0;
}

int ok_catches_up(int n) {
  while (filled <= n) {
    table[filled] = filled * filled;
    ++filled;
  }
  return table[n];
}
