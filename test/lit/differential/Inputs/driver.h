// What the driver of the numerical generator shares with the measuring copies of the generated functions.

#ifndef MEMOIZE_TEST_DRIVER_H
#define MEMOIZE_TEST_DRIVER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MAX_SCALARS = 24, MAX_ARRAYS = 24, MAX_STATIC_CELLS = 32 };

// One of the two copies of a generated function: the one under test, or the one that reports its accesses.
struct copy {
  void (*function)(void);
  void (*set_static)(int cell, int value);
};

struct subject {
  int seed;
  // A letter for each scalar argument: n count, o offset, s stride, b flag, t real. A capital may be negative.
  const char* scalars;
  // For each array, a letter for each cell of an element: d double, f float, i int, c char. Null ends the list.
  const char* arrays[MAX_ARRAYS + 1];
  int static_cells;
  double (*invoke)(void (*function)(void), const double* scalars, void* const* arrays);
  struct copy tested;
  struct copy measuring;
};

extern const struct subject subjects[];
extern const int subject_count;

// These note how much of an array a call needs. Each abandons a call that would be undefined or too long.
void* reach(const void* base, double offset, double bytes);
const char* reach_string(const char* text, size_t limit);
size_t array_of(const void* pointer);
void require_defined(int condition);
void count_trip(void);

#define ELEMENT(base, index) (*(__typeof__((base) + 0))reach(base, (double)(index) * sizeof *(base), sizeof *(base)))
#define ADVANCED(base, index) ((__typeof__((base) + 0))reach(base, (double)(index) * sizeof *(base), 0))
#define SPAN(base, bytes) ((__typeof__((base) + 0))reach(base, 0, (double)(bytes)))

#ifdef __cplusplus
}
#endif

#endif
