// A program with lasting functions, written by hand, for the tests that need whole processes.
//
// Its arguments are steps, such as "small 0 100 save". It checks every result, and prints how many it computed.

#define _GNU_SOURCE
#include <fcntl.h>
#include <memoize/memoize.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static long computed;
static long work_us;  // that each computation takes

static void require(int condition, const char* what) {
  if (condition) return;
  printf("WRONG: %s\n", what);
  exit(3);
}

static unsigned long mix(unsigned long x) { return (x ^ x >> 29) * 0xBF58476D1CE4E5B9UL + 1; }

static void work(void) {
  struct timespec left = {work_us / 1000000, work_us % 1000000 * 1000};
  __atomic_fetch_add(&computed, 1, __ATOMIC_RELAXED);
  while (work_us != 0 && nanosleep(&left, &left) != 0) continue;
}

static unsigned long cached(memoize_table* table, unsigned long n) {
  MEMOIZE_SMALL(call, sizeof n, sizeof n);
  unsigned long result;
  MEMOIZE_SMALL_KEY(call, &n);
  if (MEMOIZE_SMALL_FIND(call, table)) {
    MEMOIZE_SMALL_LOAD(call, &result);
    return result;
  }
  work();
  result = mix(n);
  MEMOIZE_SMALL_SAVE(call, &result);
  MEMOIZE_SMALL_STORE(call, table);
  return result;
}

static const memoize_lasting kAll = MEMOIZE_LASTING_ANYWHERE("1", 0);
static const memoize_lasting kReused = MEMOIZE_LASTING_ANYWHERE("1", 2);
#define TABLE(name, options, lasting) MEMOIZE_TABLE_INIT_LASTING(name, "", __FILE__, __LINE__, options, 0, &(lasting))
static memoize_table small_tables[] = {TABLE("small", MEMOIZE_PERSIST, kAll), TABLE("reused", MEMOIZE_PERSIST, kReused),
                                       TABLE("remote", MEMOIZE_SHARED, kAll),
                                       TABLE("both", MEMOIZE_PERSIST | MEMOIZE_SHARED, kAll)};
static memoize_table large_tables[] = {TABLE("large", MEMOIZE_PERSIST, kAll),
                                       TABLE("large_reused", MEMOIZE_PERSIST, kReused),
                                       TABLE("large_remote", MEMOIZE_SHARED, kAll)};

static size_t words = 1000;  // of a large result
static int is_regular;       // so that it compresses

static unsigned long element(unsigned long n, size_t i) { return is_regular ? n + i % 4 : mix(mix(n) + i); }

static void call_large(memoize_table* table, unsigned long n) {
  unsigned long* const out = malloc(words * sizeof *out);
  const memoize_part parts[] = {MEMOIZE_IN(&n, 1, MEMOIZE_DENSE), MEMOIZE_IN(&is_regular, 1, MEMOIZE_DENSE),
                                MEMOIZE_OUT(out, words, MEMOIZE_DENSE)};
  memoize_ticket ticket;
  if (!memoize_lookup(table, &ticket, parts, 3, NULL)) {
    work();
    for (size_t i = 0; i < words; ++i) out[i] = element(n, i);
    memoize_store(ticket, NULL);
  }
  for (size_t i = 0; i < words; ++i) require(out[i] == element(n, i), table->name);
  free(out);
}

// Returns 0 if there is no such function. `step` is its name, the first argument, and the one after the last.
static int call_range(char** step) {
  for (size_t i = 0; i < sizeof small_tables / sizeof *small_tables + sizeof large_tables / sizeof *large_tables; ++i) {
    const size_t smalls = sizeof small_tables / sizeof *small_tables;
    memoize_table* const table = i < smalls ? &small_tables[i] : &large_tables[i - smalls];
    if (strcmp(step[0], table->name) != 0) continue;
    for (unsigned long n = strtoul(step[1], NULL, 10); n < strtoul(step[2], NULL, 10); ++n)
      i < smalls ? require(cached(table, n) == mix(n), table->name) : call_large(table, n);
    return 1;
  }
  return 0;
}

static void* call_on_thread(void* step) {
  call_range((char**)step);
  return NULL;
}

static void call_on_threads(char** step) {
  pthread_t threads[4];
  for (int i = 0; i < 4; ++i) pthread_create(&threads[i], NULL, call_on_thread, (void*)step);
  memoize_save();
  for (int i = 0; i < 4; ++i) pthread_join(threads[i], NULL);
}

// Parent and child make the next call side by side; the child's is the step after that.
static void call_in_both(char** step) {
  int status = 0;
  fflush(stdout);
  const pid_t child = fork();
  if (child == 0) computed = 0;
  call_range(child == 0 ? step + 3 : step);
  if (child == 0) exit(printf("child %ld\n", computed) < 0);
  require(waitpid(child, &status, 0) == child && status == 0, "the child");
}

// As a daemon might: closes what it did not open, and then opens a file of its own many times.
static void take_descriptors(const char* path) {
  for (int descriptor = 3; descriptor < 64; ++descriptor) close(descriptor);
  for (int i = 3; i < 64; ++i) require(open(path, O_RDWR) >= 0, path);
}

static void tick(int signal_number) { (void)signal_number; }

static void start_ticking(void) {
  const struct itimerval often = {{0, 5000}, {0, 5000}};
  struct sigaction action = {.sa_handler = tick};
  sigaction(SIGALRM, &action, NULL);
  setitimer(ITIMER_REAL, &often, NULL);
}

// NOLINTNEXTLINE(bugprone-signal-handler): programs do this, and so it is tested
static void leave(int signal_number) { exit(signal_number != SIGALRM); }

static void leave_after(long microseconds) {
  signal(SIGALRM, leave);
  ualarm((useconds_t)microseconds, 0);
}

// Steps without a function. Returns how many words it took.
static int control(char** step) {
  const char* const verb = step[0];
  if (strcmp(verb, "work") == 0) return work_us = strtol(step[1], NULL, 10), 2;
  if (strcmp(verb, "words") == 0) return words = strtoul(step[1], NULL, 10), 2;
  if (strcmp(verb, "regular") == 0) return is_regular = 1;
  if (strcmp(verb, "threads") == 0) return call_on_threads(step + 1), 4;
  if (strcmp(verb, "fork") == 0) return call_in_both(step + 1), 7;
  if (strcmp(verb, "descriptors") == 0) return take_descriptors(step[1]), 2;
  if (strcmp(verb, "alarm") == 0) return leave_after(strtol(step[1], NULL, 10)), 2;
  if (strcmp(verb, "tick") == 0) return start_ticking(), 1;
  if (strcmp(verb, "save") == 0) return printf("save %d\n", memoize_save()), 1;
  if (strcmp(verb, "forget") == 0) return memoize_clear(NULL), 1;
  if (strcmp(verb, "die") == 0) return fflush(stdout), raise(SIGKILL);
  require(strcmp(verb, "wait") == 0, verb);
  printf("%ld\n", computed);
  fflush(stdout);
  getchar();
  return 1;
}

int main(int argc, char** argv) {
  for (int i = 1; i < argc;) i += call_range(argv + i) ? 3 : control(argv + i);
  printf("%ld\n", computed);
  return 0;
}
