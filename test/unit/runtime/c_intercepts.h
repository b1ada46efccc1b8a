// Intercepts written in C, in every form that the interface has. Each has a table that the tests can read.

#ifndef MEMOIZE_TEST_C_INTERCEPTS_H
#define MEMOIZE_TEST_C_INTERCEPTS_H

#include <memoize/memoize.h>

#ifdef __cplusplus
extern "C" {
#endif

struct point {
  char tag;
  double x;
};

struct item {
  char kind;
  double mass[2];
  long double total;
  unsigned low : 3;
  int wide : 13;
  struct point corners[2];
};

struct halves {
  const int low, high;
};

extern memoize_table paths_table, mixed_table, step_table, answer_table, depth_table, split_table, scale_table,
    reverse_table, parse_table, clamp_table, name_table, repeat_table, box_table, jump_table, nothing_table;

long paths(int r, int c);
unsigned long long mixed(char a, double b, short c, int d);
void step(int* state, double* out);
int answer(void);
unsigned depth(int n);
struct halves split(int x);
struct item scale(const struct item* item, int by);
void reverse(const int* x, int* y, long n);
int parse(const char* text, int* digits, int n);
void clamp(int* values, int n);
const char* name(const void* pointer);
char* repeat(const char* text);
struct point* box(int x);
void nothing(void);

// Returns how many of `calls` calls were left by longjmp: those for which the argument, i % 4, is odd.
int count_jumps(int calls);

#ifdef __cplusplus
}
#endif

#endif
