// The floating-point state, errno and the signal mask are left as they were. With an argument, every exception traps.

#define _GNU_SOURCE  // NOLINT(bugprone-reserved-identifier)

#include <errno.h>
#include <fenv.h>
#include <math.h>
#include <memoize/memoize.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>

#include "workload.h"

static int failures;

static void expect(int holds, const char* what) {
  if (!holds) failures += fprintf(stderr, "failed: %s\n", what) > 0;
}

static void* work(void* unused) {
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGUSR1);
  pthread_sigmask(SIG_SETMASK, &blocked, NULL);
  errno = EDOM;
  expect(run_workload() == 0, "answers");
  expect(errno == EDOM, "errno");
  pthread_sigmask(SIG_SETMASK, NULL, &blocked);
  expect(sigismember(&blocked, SIGUSR1) && !sigismember(&blocked, SIGUSR2), "signal mask");
  expect(fetestexcept(FE_ALL_EXCEPT) == 0, "flags stay clear");
  expect(fegetround() == FE_UPWARD, "rounding mode");
  return unused;
}

static void check_clauses(void) {
  static volatile const double odd[] = {NAN, INFINITY, 1e300};
  for (int i = 0; i < 3; ++i) {
    const double x = odd[i];
    expect(!MEMOIZE_WITHIN(x, 0, 1), "range");
    const double rounded = MEMOIZE_ROUND(x, 1e-100);
    expect(isnan(x) ? isnan(rounded) : rounded == x, "round");
  }
  expect(fetestexcept(FE_ALL_EXCEPT & ~FE_INEXACT) == 0, "the clauses raise at most inexact");
}

int main(int argc, char** argv) {
  (void)argv;
  expect(fetestexcept(FE_ALL_EXCEPT) == 0, "flags are clear at the start");
  check_clauses();
  feclearexcept(FE_ALL_EXCEPT);
  fesetround(FE_UPWARD);
  if (argc > 1) feenableexcept(FE_ALL_EXCEPT);
  pthread_t thread;
  pthread_create(&thread, NULL, work, NULL);
  pthread_join(thread, NULL);
  if (argc == 1) {
    static volatile double zero = 0;
    expect(isinf(1 / zero), "division");
    round_up(1);
    memoize_get_statistics(NULL);
    expect(fetestexcept(FE_ALL_EXCEPT) == FE_DIVBYZERO, "a raised flag stays");
  }
  return failures;
}
