// Whole-process behaviour, for process_test.py: `scenarios NAME [ARGUMENT]` exits with 0 if every answer was right.

#define _GNU_SOURCE  // NOLINT(bugprone-reserved-identifier)

#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "c_intercepts.h"

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "failed: %s\n", #condition), _exit(3)))

static const char* argument;

static void call_both(int i) {
  const int x[] = {i, 2};
  int y[2];
  reverse(x, y, 2);
  CHECK(y[0] == 2 && y[1] == i);
  CHECK(split(i).low == i % 100);
}

static void unused(void) {}

static void basic(void) {
  int i;
  CHECK(paths(30, 30) == 118264581564861424);
  for (i = 0; i < 10; ++i) {
    int digits[] = {i, i};
    call_both(i % 2);
    CHECK(parse("x4", digits, 2) == 2 && digits[0] == i && digits[1] == 4);
  }
  CHECK(chdir("/") == 0);
}

static void odd_name(void) {
  static memoize_table table = MEMOIZE_TABLE_INIT("operator\"\"_x", "a\\b\n", "caf\xc3\xa9 caf\xe9 \xed\xa0\x80", 7);
  memoize_bypass(&table);
}

static jmp_buf escape;
static int ticks;

// Impure when told to be, and leaves by longjmp when told to.
static __attribute__((noinline)) int small_tick(int step, int jump) {
  static memoize_table table = MEMOIZE_TABLE_INIT("small_tick", "", "tick.c", 11);
  MEMOIZE_SMALL(call, 0, sizeof ticks);
  int result;
  if (MEMOIZE_SMALL_FIND(call, &table)) {
    MEMOIZE_SMALL_LOAD(call, &result);
    return result;
  }
  if (jump) longjmp(escape, 1);
  result = ticks += step;
  MEMOIZE_SMALL_SAVE(call, &result);
  MEMOIZE_SMALL_STORE(call, &table);
  return result;
}

static void impure_small(void) {
  small_tick(0, 0);
  if (!setjmp(escape)) small_tick(0, 1);
  small_tick(1, 0);
}

static void impure_general(void) {
  static memoize_table table = MEMOIZE_TABLE_INIT("general_tick", "", "tick.c", 22);
  int i;
  for (i = 0; i < 2; ++i) {
    int out;
    const memoize_part parts[] = {MEMOIZE_OUT(&out, 1, MEMOIZE_DENSE)};
    memoize_ticket ticket;
    if (memoize_lookup(&table, &ticket, parts, 1, NULL)) continue;
    out = ++ticks;
    memoize_store(ticket, NULL);
  }
}

static void* call_many(void* count) {
  int i;
  for (i = 0; !count || i < *(const int*)count; ++i) call_both(i % 5000);
  return NULL;
}

static void threads(void) {
  static int count = 30000;
  pthread_t ids[3];
  int i;
  for (i = 0; i < 3; ++i) CHECK(pthread_create(&ids[i], NULL, call_many, &count) == 0);
  for (i = 0; i < 3; ++i) pthread_join(ids[i], NULL);
}

// Also exits while the other thread is still calling.
static void forks(void) {
  pthread_t id;
  int i;
  call_both(0);
  CHECK(pthread_create(&id, NULL, call_many, NULL) == 0);
  for (i = 0; i < 20; ++i) {
    int status;
    const pid_t child = fork();
    if (child == 0) {
      int key;
      for (key = 0; key < 100; ++key) call_both(key ? 5000 + key : 0);
      exit(0);
    }
    CHECK(waitpid(child, &status, 0) == child && status == 0);
  }
}

static pthread_barrier_t barrier;

static void many_threads(void) {
  static int count = 20;
  size_t before = 0;
  int i;
  for (i = 0; i < 2000; ++i) {
    pthread_t id;
    if (i == 100) before = mallinfo2().uordblks;
    CHECK(pthread_create(&id, NULL, call_many, &count) == 0 && pthread_join(id, NULL) == 0);
  }
  CHECK(mallinfo2().uordblks <= before + 4096);
}

// With `hold`, it stays in the original from one meeting at the barrier to the next.
static void* held_up(void* hold) {
  static memoize_table table = MEMOIZE_TABLE_INIT("held_up", "", __FILE__, __LINE__);
  MEMOIZE_SMALL(call, 0, 0);
  if (MEMOIZE_SMALL_FIND(call, &table)) return NULL;
  if (hold) pthread_barrier_wait(&barrier);
  if (hold) pthread_barrier_wait(&barrier);
  MEMOIZE_SMALL_STORE(call, &table);
  return NULL;
}

static void fork_in_flight(void) {
  pthread_t id;
  pid_t child;
  int status;
  pthread_barrier_init(&barrier, NULL, 2);
  CHECK(pthread_create(&id, NULL, held_up, &barrier) == 0);
  pthread_barrier_wait(&barrier);
  child = fork();
  if (child == 0) {
    struct rusage usage;
    held_up(NULL);
    getrusage(RUSAGE_SELF, &usage);
    _exit(usage.ru_nvcsw > 20);  // a waiter naps 40 times before it gives up
  }
  CHECK(waitpid(child, &status, 0) == child && status == 0);
  pthread_barrier_wait(&barrier);
  pthread_join(id, NULL);
}

static void* outlive_plugin(void* work) {
  long (*function)(void);
  memcpy((void*)&function, (void*)&work, sizeof work);
  CHECK(function() == 254);
  pthread_barrier_wait(&barrier);
  pthread_barrier_wait(&barrier);
  return NULL;
}

static void plugins(void) {
  int i;
  CHECK(answer() == 42);
  pthread_barrier_init(&barrier, NULL, 2);
  for (i = 0; i < 2; ++i) {
    pthread_t id;
    void* const library = dlopen(argument, RTLD_NOW);
    CHECK(library && pthread_create(&id, NULL, outlive_plugin, dlsym(library, "plugin_work")) == 0);
    pthread_barrier_wait(&barrier);
    CHECK(dlclose(library) == 0 && !dlopen(argument, RTLD_NOW | RTLD_NOLOAD));
    pthread_barrier_wait(&barrier);
    pthread_join(id, NULL);
  }
}

static void* recurse(void* result) {
  *(unsigned*)result = depth(100000);
  return NULL;
}

static void deep(void) {
  pthread_attr_t attributes;
  pthread_t id;
  unsigned result = 0;
  unsigned expected = 1;
  unsigned n;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 8 << 20);
  CHECK(pthread_create(&id, &attributes, recurse, &result) == 0 && pthread_join(id, NULL) == 0);
  for (n = 1; n <= 100000; ++n) expected = (expected * 31 + n) % 1000003;
  CHECK(result == expected);
}

static void jumps(void) {
  size_t before;
  count_jumps(100);
  before = mallinfo2().uordblks;
  CHECK(count_jumps(100000) == 50000);
  CHECK(mallinfo2().uordblks <= before + 4096);
}

__attribute__((constructor(101))) static void before_main(void) {
  if (getenv("CALL_OUTSIDE_MAIN")) call_both(1);
}

__attribute__((destructor)) static void after_main(void) { before_main(); }

int main(int argc, char** argv) {
  static const struct {
    const char* name;
    void (*run)(void);
  } scenarios[] = {{"unused", unused},
                   {"basic", basic},
                   {"odd_name", odd_name},
                   {"impure_small", impure_small},
                   {"impure_general", impure_general},
                   {"threads", threads},
                   {"forks", forks},
                   {"many_threads", many_threads},
                   {"fork_in_flight", fork_in_flight},
                   {"plugins", plugins},
                   {"deep", deep},
                   {"jumps", jumps}};
  size_t i;
  CHECK(argc >= 2);
  argument = argv[2];
  for (i = 0; i < sizeof scenarios / sizeof *scenarios; ++i) {
    if (strcmp(argv[1], scenarios[i].name) != 0) continue;
    scenarios[i].run();
    return 0;
  }
  return 2;
}
