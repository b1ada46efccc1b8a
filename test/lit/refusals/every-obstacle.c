// A refusal lists each independent obstacle once, and nothing that follows from another.
// RUN: %exits 1 memoize-rewrite --check %s 2>&1 | FileCheck %s --implicit-check-not=error:
// RUN: %exits 1 memoize-rewrite --all --json %s 2>/dev/null | FileCheck %s --check-prefix=JSON
#include <stdio.h>
#include <stdlib.h>

int calls;

// CHECK: error: cannot memoize 'tangle': it calls 'fputs', which does input or output
// CHECK: error: cannot memoize 'tangle': it calls 'rand'
// CHECK: error: cannot memoize 'tangle': it writes the global 'calls'
// CHECK: error: cannot memoize 'tangle': it returns a pointer into memory that it was given
// CHECK: error: cannot memoize 'tangle': the number of elements behind 'from' is not known
// CHECK: error: cannot memoize 'tangle': the number of elements behind 'weights' is not known
#pragma memoize
const int* tangle(const int* from, const int* weights) {
  fputs("start\n", stderr);
  fputs("again\n", stderr);
  calls += rand();
  while (weights[*from] > 0) ++from;
  return from;
}

// CHECK: error: cannot memoize 'varied': it takes a variable number of arguments
// CHECK: error: cannot memoize 'varied': it writes the global 'calls'
#pragma memoize
int varied(int n, ...) { return calls = n; }

// JSON: "name": "unmarked",
// JSON: "reason": "it calls 'puts', which does input or output",
// JSON-NEXT: "obstacles": [
// JSON: "kind": "effect",
// JSON-NEXT: "message": "it calls 'puts', which does input or output",
// JSON-NEXT: "file": "{{.*}}every-obstacle.c",
// JSON-NEXT: "line": [[@LINE+8]],
// JSON-NEXT: "advice": "add 'trust(puts)' if
// JSON: "kind": "memory",
// JSON-NEXT: "message": "it writes the global 'calls'",
// JSON-NEXT: "file":
// JSON-NEXT: "line": [[@LINE+4]],
// JSON-NEXT: "advice": "add 'inout(calls)' to have a hit replay the write"
int unmarked(int n) {
  puts("unmarked");
  return calls += n;
}

// JSON: "name": "pure",
// JSON: "obstacles": []
int pure(int n) { return n; }
