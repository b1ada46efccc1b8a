// The program's own definition of a library function counts, even in another file.
// RUN: rm -rf %t && mkdir %t && cp %s %t/user.c
// RUN: echo 'int calls; double y0(double t) { return t + ++calls; }' > %t/initial.c
// RUN: memoize-rewrite --all --json %t/user.c %t/initial.c -- | FileCheck %s
#include <math.h>

// CHECK: "start"
// CHECK: 'calls'
double start(double t) { return y0(t); }
