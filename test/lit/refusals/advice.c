// Each clause that is offered works, and none is offered that would leave an input out of the key.
// RUN: %exits 1 memoize-rewrite --check %s 2>&1 | FileCheck %s --implicit-check-not="add '"
// RUN: memoize-rewrite --check %s -- -DAPPLIED | FileCheck %s --check-prefix=APPLIED
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define PRAGMA(text) _Pragma(#text)
#ifdef APPLIED
#define ADVISED(clause) PRAGMA(memoize clause)
#else
#define ADVISED(clause) PRAGMA(memoize)
#endif

struct Node {
  struct Node* next;
};
int calls;
double table[8];
void trace(int n);
void fill(double* to) { to[0] = 1; }

// CHECK: cannot memoize 'prints'
// CHECK: note: add 'trust(printf)'
// APPLIED: 'prints' can be memoized
ADVISED(trust(printf)) int prints(int n) { return printf("%d\n", n), n; }

// CHECK: cannot memoize 'counts'
// CHECK: note: add 'assume_pure' only if no other code needs that write
// CHECK: note: add 'counter(calls)'
// APPLIED: 'counts' can be memoized
ADVISED(assume_pure) int counts(int n) { return ++calls, n; }

// Trusting 'fill' would not cover a table that it is given.
// CHECK: cannot memoize 'fills'
// CHECK: note: add 'assume_pure' only if no other code needs that write
// CHECK: note: add 'inout(table)'
// APPLIED: 'fills' can be memoized
ADVISED(inout(table)) void fills(void) { fill(table); }

// Only a callee that gives nothing back reads the level.
// CHECK: cannot memoize 'traces': it reads the global 'level'
// CHECK: note: add 'trust(trace)'
// APPLIED: 'traces' can be memoized
ADVISED(trust(trace)) int traces(int n) { return trace(n), n; }

void note(int count, ...) {
  va_list texts;
  va_start(texts, count);
  while (count-- > 0) (void)va_arg(texts, const char*);
  va_end(texts);
}
// CHECK: cannot memoize 'notes': it takes a pointer from a variable argument list
// CHECK: note: add 'trust(note)'
// APPLIED: 'notes' can be memoized
ADVISED(trust(note)) int notes(int n) { return note(1, "notes"), n; }

#ifndef APPLIED
// CHECK: cannot memoize 'draws': it calls 'rand'
#pragma memoize
int draws(int n) { return rand() % n; }

// CHECK: cannot memoize 'length': it reads 'node{{.*}} it is a linked structure
#pragma memoize
int length(const struct Node* node) { return node ? 1 + length(node->next) : 0; }

// To skip the counter would skip the other write too.
// CHECK: cannot memoize 'writes_two': it writes the global 'calls'
// CHECK: note: add 'counter(calls)'
// CHECK: cannot memoize 'writes_two': it writes the global 'table'
// CHECK: note: add 'inout(table)'
#pragma memoize
void writes_two(void) { ++calls, table[0] = 1; }
#endif

static _Thread_local int level;
void set_level(int value) { level = value; }
void trace(int n) {
  if (n > level) (void)abs(n);
}
