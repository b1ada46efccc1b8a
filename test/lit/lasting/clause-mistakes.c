// RUN: %exits 1 memoize-rewrite --check %s | FileCheck %s

// CHECK-DAG: :[[@LINE+1]]:17: error: 'min_hits' says which results to save, so it needs 'persist'
#pragma memoize min_hits(1)
int a(int n) { return n; }
// CHECK-DAG: :[[@LINE+1]]:34: error: 'min_hits' must be a whole number from 0 to 65535
#pragma memoize persist min_hits(70000)
int b(int n) { return n; }
// CHECK-DAG: :[[@LINE+1]]:34: error: 'min_hits' must be a constant
#pragma memoize persist min_hits(n)
int c(int n) { return n; }
// CHECK-DAG: :[[@LINE+1]]:24: error: 'persist' takes no arguments
#pragma memoize persist("file")
int d(int n) { return n; }
extern const char* library_version;
// CHECK-DAG: :[[@LINE+1]]:33: error: a version is made of numbers, strings, and constants
#pragma memoize persist version(library_version)
int e(int n) { return n; }
