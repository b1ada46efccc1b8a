// Under a limit on address space, tables that come and go in any thread leave most of it to the program.
// RUN: memoize-cc %gcc -O1 %s -o %t -pthread && sh -c 'ulimit -v 100000 && %t'
#include <memoize/control.h>
#include <pthread.h>
#include <stdlib.h>

#define EACH(X) X(a) X(b) X(c) X(d) X(e) X(f) X(g) X(h)
#define FILL(name) for (i = 0; i < 300000; ++i) sum += name(i) - i; memoize_clear(#name);

#pragma memoize
long a(long x) { return x; }
#pragma memoize
long b(long x) { return x; }
#pragma memoize
long c(long x) { return x; }
#pragma memoize
long d(long x) { return x; }
#pragma memoize
long e(long x) { return x; }
#pragma memoize
long f(long x) { return x; }
#pragma memoize
long g(long x) { return x; }
#pragma memoize
long h(long x) { return x; }
#pragma memoize policy(lru)
long entries(long x) { return x; }

static long sum;

static void* work(void* unused) {
  long i;
  EACH(FILL)
  for (i = 0; i < 30000; ++i) sum += entries(i) - i;
  return unused;
}

int main(void) {
  pthread_t thread;
  void* volatile room;
  if (pthread_create(&thread, NULL, work, NULL) != 0 || pthread_join(thread, NULL) != 0) return 2;
  room = malloc(40 << 20);
  return sum != 0 || !room;
}
