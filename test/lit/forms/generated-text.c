// The declaration stays as written, the body stays where it was, and a second run has nothing to do.
// RUN: memoize-rewrite %s > %t.c && FileCheck %s --match-full-lines < %t.c
// RUN: memoize-rewrite --all %t.c | grep -c '^static long original_paths(int r, int c);' | grep -x 1
// RUN: memoize-rewrite %t.c | cmp - %t.c
// RUN: %same_c %s -std=c99 | FileCheck %s --check-prefix=COUNTS
#include <assert.h>
#include <stdio.h>

// CHECK: static long original_paths(int r, int c);
// CHECK-NEXT: #line [[@LINE+9]]
// CHECK-NEXT: static long paths(int r, int c) {
// CHECK-NEXT: MEMOIZE_BEGIN_GENERATED
// CHECK-NEXT: static memoize_table memoize_cache = MEMOIZE_TABLE_INIT("paths", "long paths(int, int)", __FILE__, [[@LINE+6]]);
// CHECK: memoize_result = original_paths(r, c);
// CHECK: static long original_paths(int r, int c)
// CHECK-NEXT: #line [[@LINE+3]]
// CHECK-NEXT: {
#pragma memoize
static long paths(int r, int c) {
  assert(r >= 0);
  return r == 0 || c == 0 ? __LINE__ + (long)sizeof __func__ : paths(r - 1, c) + paths(r, c - 1);
}

// COUNTS: paths hits=9 misses=24
int main(void) { return printf("%ld %d %s\n", paths(4, 4), __LINE__, __func__) < 0; }
