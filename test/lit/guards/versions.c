// A large table is keyed by a version, which every form of write changes. Contents that come back hit again.
// RUN: %same_c %s | FileCheck %s
// RUN: %same_c -O2 -std=c99 %s | FileCheck %s
// RUN: memoize-rewrite --explain lookup --explain lent_lookup %s | FileCheck %s --check-prefix=EXPLAINED

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int table[1000];
static int lent[1000];
static int* grid;

// EXPLAINED-LABEL: 'lookup' can be memoized
// EXPLAINED: the version of table
// EXPLAINED: versions.c:[[#]]: 'table', by a version that 9 statements change
#pragma memoize
int lookup(int i) { return table[i] * 2; }

// Its address escapes, so its contents are the key.
// EXPLAINED-LABEL: 'lent_lookup' can be memoized
// EXPLAINED-NOT: version
#pragma memoize
int lent_lookup(int i) { return lent[i]; }
int* lend(void) { return lent; }

#pragma memoize
int on_heap(int i) { return grid[i * i]; }

static void show(void) {
  for (int i = 0; i < 2; ++i) printf("%d %d %d\n", lookup(5), lent_lookup(5), on_heap(2));
}

static int fill(int* to, int value) {
  for (int i = 0; i < 1000; ++i) to[i] = value;
  return value;
}

static int set_and_return(int value) { return table[5] = value; }

static void set_and_leave(int value) {
  for (int i = 0;; ++i) {
    table[i] = value;
    if (i == 5) return;
  }
}

int main(void) {
  grid = calloc(9, sizeof *grid);
  show();
  table[5] = 1;
  show();
  set_and_return(2);
  show();
  set_and_leave(3);
  show();
  int* p = table + 5;
  show();
  *p += 1;
  show();
  const int filled = fill(table, 5);
  show();
  if (++table[5] == filled + 1) grid[4] = 1;
  show();
  for (int i = 0; i < 2; ++i) {
    table[5] = lookup(5) + 1;
    show();
  }
  while (table[5]-- > 10) {
  }
  show();
  lend()[5] = 1;
  memset(table, 0, sizeof table);
  show();
  free(grid);
  return 0;
}

// CHECK: lent_lookup hits=22 misses=2
// CHECK: lookup hits=15 misses=11
// CHECK: on_heap hits=22 misses=2
